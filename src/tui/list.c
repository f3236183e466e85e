#include "tui/list.h"

#include "tui/terminal.h"

static void keep_inside(struct list *list)
{
    if (list->cursor >= list->count)
        list->cursor = list->count - 1;
    if (list->cursor < 0)
        list->cursor = 0;
}

void list_place(struct list *list, struct canvas area, int count)
{
    list->area = area;
    list->count = count;
    keep_inside(list);
    /* Half a page at a time: scrolling by one would repaint every row for each key, which a serial console feels. */
    if (list->cursor < list->top || list->cursor >= list->top + area.height)
        list->top = list->cursor - area.height / 2;
    if (list->top > count - area.height)
        list->top = count - area.height;
    if (list->top < 0)
        list->top = 0;
}

bool list_key(struct list *list, int key)
{
    int page = list->area.height > 1 ? list->area.height - 1 : 1;
    if (key == KEY_IS_UP || key == 'k')
        list->cursor--;
    else if (key == KEY_IS_DOWN || key == 'j')
        list->cursor++;
    else if (key == KEY_IS_PAGE_UP)
        list->cursor -= page;
    else if (key == KEY_IS_PAGE_DOWN)
        list->cursor += page;
    else if (key == KEY_IS_HOME)
        list->cursor = 0;
    else if (key == KEY_IS_END)
        list->cursor = list->count - 1;
    else
        return false;
    keep_inside(list);
    return true;
}

bool list_click(struct list *list, int screen_row, int screen_column)
{
    int index = list->top + screen_row - list->area.top;
    if (!canvas_contains(list->area, screen_row, screen_column) || index >= list->count)
        return false;
    list->cursor = index;
    return true;
}

int list_end(const struct list *list)
{
    return list->top + list->area.height < list->count ? list->top + list->area.height : list->count;
}

struct canvas list_row(const struct list *list, int index, bool focused, unsigned *style)
{
    struct canvas row = canvas_row(list->area, index - list->top);
    *style = index == list->cursor && focused ? STYLE_SELECTED | STYLE_ONE_COLOR : 0;
    if (*style)
        canvas_fill(row, *style);
    return row;
}
