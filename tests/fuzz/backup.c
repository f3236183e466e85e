/* Seeds: tests/data/backups */
#include "support/fuzz.h"

#include "hw/backup_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct backup backup;
    struct strbuf text = {0};
    text_decode(data, size, &text);
    if (backup_parse(strbuf_text(&text), &backup, NULL)) {
        strbuf_truncate(&text, 0);
        backup_format(&backup, &text);
        if (!backup_parse(text.data, &backup, NULL))
            abort();
    }
    strbuf_free(&text);
    return 0;
}
