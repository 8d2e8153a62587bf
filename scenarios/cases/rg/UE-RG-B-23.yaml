format: 1
id: UE-RG-B-23
title: The UE protects SIP with 3DES and HMAC-MD5-96
family: RG
auth: [aka]
needs: [hmac-md5-96, des-ede3-cbc]
steps:
  # The profile's example shows SHA-1 in Security-Server; the title's algorithms are forced here.
  - include: forced-algorithms
    with: {algorithms: {integrity: hmac-md5-96, cipher: des-ede3-cbc}}
