#include "panelscope/source.h"

#include "panelscope/file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define PANEL_PREFIX "panel:"

static bool exists(const char *path)
{
    return strcmp(path, "-") == 0 || access(path, F_OK) == 0;
}

static bool read_variant(const struct panel *panel, const char *name, struct found_edids *found, struct error *err)
{
    struct strbuf names = {0};
    for (size_t i = 0; i < panel->variant_count && found->count == 0; i++) {
        const struct panel_variant *variant = &panel->variants[i];
        if (strcasecmp(variant->name, name) == 0)
            found_edids_add(found, variant->bytes, variant->size);
        else if (*variant->name)
            strbuf_printf(&names, "%s%s", names.length ? ", " : "", variant->name);
    }
    bool ok = found->count > 0 ||
              error_set(err, "%s has no variant '%s'; it has %s", panel->id, name, names.length ? names.data : "none");
    strbuf_free(&names);
    return ok;
}

static bool read_default_variant(const struct panel *panel, struct found_edids *found, struct error *err)
{
    struct edid edid;
    if (!panel_build_edid(panel, &edid, err))
        return false;
    struct found_edid *item = found_edids_add(found, edid.bytes, edid.size);
    if (panel->variant_count == 0)
        found_edid_note(item, "the profile has no reference EDID, so this one is built from its values");
    if (panel->variant_count > 1)
        found_edid_note(item, "this is variant %s; for another, name it as in " PANEL_PREFIX "%s:%s",
                        panel->variants[0].name, panel->id, panel->variants[1].name);
    return true;
}

static bool read_panel(const char *spec, struct catalog *catalog, struct found_edids *found, struct error *err)
{
    char *id = xstrdup(spec);
    char *variant = exists(id) ? NULL : strrchr(id, ':');
    if (variant)
        *variant++ = '\0';
    const struct panel *panel = catalog_find(catalog, id, err);
    bool ok = panel && (variant ? read_variant(panel, variant, found, err) : read_default_variant(panel, found, err));
    free(id);
    return ok;
}

static bool read_file(const char *path, struct found_edids *found, struct error *err)
{
    struct strbuf data = {0};
    bool ok = file_read(path, FORMS_MAX_INPUT_BYTES, &data, err) &&
              forms_read(strcmp(path, "-") == 0 ? "standard input" : path, strbuf_text(&data), data.length, found, err);
    strbuf_free(&data);
    return ok;
}

static bool ask_to_choose(const char *path, const struct found_edids *found, struct error *err)
{
    struct strbuf list = {0};
    for (size_t i = 0; i < found->count && list.length < sizeof err->message; i++) {
        const char *name = found->items[i].name;
        strbuf_printf(&list, "%s#%zu%s%s", i ? ", " : "", i + 1, *name ? " " : "", name);
    }
    error_format(err, "%s holds %zu EDID%s; choose by number or name, as in '%s#1': %s", path, found->count,
                 found->count == 1 ? "" : "s", path, strbuf_text(&list));
    strbuf_free(&list);
    return false;
}

static bool is_chosen(const struct found_edids *found, size_t index, const char *choice)
{
    if (choice[strspn(choice, "0123456789")] == '\0')
        return strtoull(choice, NULL, 10) == index + 1;
    return strcasecmp(choice, found->items[index].name) == 0;
}

static bool read_choice(const char *path, const char *choice, struct found_edids *found, struct error *err)
{
    struct found_edids all = {0};
    bool ok = read_file(path, &all, err);
    for (size_t i = 0; i < all.count; i++) {
        if (!is_chosen(&all, i, choice))
            continue;
        struct found_edid *item = found_edids_add(found, all.items[i].bytes, all.items[i].size);
        TEXT_COPY(item->name, all.items[i].name);
        TEXT_COPY(item->note, all.items[i].note);
    }
    if (ok && found->count != 1) {
        ask_to_choose(path, &all, err);
        ok = error_prefix(err, "%s EDID is '%s'", found->count ? "more than one" : "no", choice);
        found_edids_free(found);
    }
    found_edids_free(&all);
    return ok;
}

bool source_read(const char *source, struct catalog *catalog, struct found_edids *found, struct error *err)
{
    found_edids_free(found);
    if (text_starts_with(source, PANEL_PREFIX) && !exists(source))
        return read_panel(source + strlen(PANEL_PREFIX), catalog, found, err);
    const char *mark = strrchr(source, '#');
    if (!mark || exists(source))
        return read_file(source, found, err);

    char *path = xstrdup(source);
    path[mark - source] = '\0';
    bool ok = exists(path) ? read_choice(path, mark + 1, found, err) : read_file(source, found, err);
    free(path);
    return ok;
}

bool source_read_one(const char *source, struct catalog *catalog, struct edid *edid, struct strbuf *note,
                     struct error *err)
{
    struct found_edids found = {0};
    bool ok = source_read(source, catalog, &found, err) &&
              (found.count == 1 || found.is_image || ask_to_choose(source, &found, err));
    if (ok && found.count > 1)
        found_edid_note(&found.items[0], "took the first of %zu EDIDs; for another, add #2 to the name", found.count);
    if (ok)
        edid_assign(edid, found.items[0].bytes, found.items[0].size);
    if (ok && note)
        strbuf_puts(note, found.items[0].note);
    found_edids_free(&found);
    return ok;
}

void source_label(const char *source, const struct found_edids *found, size_t index, struct strbuf *label)
{
    strbuf_puts(label, source);
    if (found->count == 1 || (found->is_image && index == 0))
        return;
    const char *name = found->items[index].name;
    bool is_unique = *name != '\0';
    for (size_t i = 0; i < found->count && is_unique; i++)
        is_unique = i == index || strcasecmp(name, found->items[i].name) != 0;
    if (is_unique)
        strbuf_printf(label, "#%s", name);
    else
        strbuf_printf(label, "#%zu", index + 1);
}
