/* Seeds: examples/readings.csv */
#include "support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct strbuf text = {0};
    struct readings readings;
    text_decode(data, size, &text);
    readings_init(&readings);
    if (readings_parse("input", strbuf_text(&text), &readings, NULL))
        fuzz_judge(fuzz_panel("B141XG09-V5"), &(struct evidence){.readings = &readings});
    strbuf_free(&text);
    return 0;
}
