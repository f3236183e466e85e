#include "board/rig.h"

struct stream *rig_open(const struct sim_options *options, struct error *err)
{
    return sim_open(options, err);
}
