/* A cursor in a list that scrolls. */
#ifndef TUI_LIST_H
#define TUI_LIST_H

#include "tui/canvas.h"

/* Starts as {0}. */
struct list {
    int cursor, top, count;
    struct canvas area; /* as last drawn */
};

/* Before drawing: keeps the cursor inside the list and on screen. */
void list_place(struct list *list, struct canvas area, int count);
/* Arrows, j and k, pages, Home and End. */
bool list_key(struct list *list, int key);
bool list_click(struct list *list, int screen_row, int screen_column);
/* The end of the rows on screen. */
int list_end(const struct list *list);
/* An item's row, filled if it is selected; `style` gets what to add to the styles drawn on it. */
struct canvas list_row(const struct list *list, int index, bool focused, unsigned *style);

#endif
