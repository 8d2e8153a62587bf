/* pcap and pcapng, through reassembly and ESP to the judge. */
#include "core/capture/pcapfile.h"
#include "tests/fuzz/checking.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= PCAPFILE_MAGIC_LEN && pcapfile_has_magic(data))
        check_bytes(data, size);
    return 0;
}
