/* An eDP panel's configuration registers, as read over AUX. No I/O. */
#ifndef PANELSCOPE_DPCD_H
#define PANELSCOPE_DPCD_H

#include "panelscope/util.h"

struct dpcd {
    uint8_t receiver[16];  /* from 0x000 */
    uint8_t link[2];       /* from 0x100 */
    uint8_t status[3];     /* from 0x202 */
    uint8_t edp[4];        /* from 0x700 */
    uint8_t backlight[16]; /* from 0x720 */
};

struct dpcd_link {
    unsigned max_rate_mbps, rate_mbps; /* per lane; 0 while the link is down */
    unsigned max_lanes, lanes;
    unsigned lanes_trained; /* clock recovered, equalised and symbol locked */
    bool aligned;
};

struct dpcd_link dpcd_link(const struct dpcd *dpcd);
/* Link, lane status and backlight capabilities, as short lines of text. */
void dpcd_describe(const struct dpcd *dpcd, struct strbuf *out);

#endif
