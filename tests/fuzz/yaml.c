/* The input is a YAML file, which goes to each reader of such files. */
#include "core/config/yaml.h"
#include "core/config/device.h"
#include "core/sip/edit.h"
#include "tests/unit/linkbed.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_topology(const struct yaml *root)
{
    struct topology *t = topology_read(root);

    if (t) /* the nodes trust whatever the reader lets through */
        linkbed_free(linkbed_new(t));
    topology_free(t);
}

static void read_edits(const struct yaml *root)
{
    static const char message[] = "INVITE sip:b@x SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nv: b\r\n"
                                  "To: <sip:b@x>\r\n ;tag=1\r\nl: 5\r\n\r\nv=0\r\n";
    struct sip_msg *m = sip_msg_parse(message, sizeof(message) - 1);
    struct vec edits = { 0 };

    edit_load(&edits, root);
    sip_msg_unref(edit_apply(&edits, m, NULL, NULL, NULL));
    sip_msg_unref(m);
    edit_free(&edits);
}

static void read_device(struct yaml *root)
{
    struct device *d = device_read(root);
    struct roster roster = { 0 };

    if (d && d->count < 20)
        roster_add(&roster, d, NULL);
    roster_free(&roster);
    device_free(d);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *nowhere;

    if (!nowhere)
        yaml_report_to(nowhere = fopen("/dev/null", "we"));
    struct yaml *root = yaml_load_text("fuzz.yaml", data, size);

    if (!root)
        return 0;
    if (root->type == YAML_LIST) {
        read_edits(root);
    } else if (yaml_get(root, "nodes")) {
        read_topology(root);
    } else {
        read_device(root);
        return 0;
    }
    yaml_free(root);
    return 0;
}
