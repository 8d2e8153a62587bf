# Unmodified linphonec 5.1 (Debian: linphone-cli), launched by the rig and steered through its
# standard input. Its account and settings are in linphonec/rc.
format: 1
name: linphonec
public-id: sip:UEa1_public_1@under.test.com
private-id: UEa1_private@under.test.com
password: "123456789"
timers: {t1: 500ms, t2: 4s, t4: 5s}
wait: 20s
lacks: [reg-event, options, preconditions, video]
start: [./linphonec/start, "{tmp}", "{pcscf}"]
actions:
  register: auto
  deregister: [./linphonec/control, "{tmp}", unregister]
  call: [./linphonec/control, "{tmp}", call, "{peer}"]
  answer: [./linphonec/control, "{tmp}", answer]
  hangup: [./linphonec/control, "{tmp}", terminate]
  cancel: [./linphonec/control, "{tmp}", terminate]
  busy: [./linphonec/control, "{tmp}", call, "{peer}"]
  reject: [./linphonec/control, "{tmp}", terminate]
