/* A board wired to a modelled panel. The bench tests link one of two: the simulator, or the AVR binary in simavr. */
#ifndef TESTS_BOARD_RIG_H
#define TESTS_BOARD_RIG_H

#include "panelscope/sim.h"

struct stream *rig_open(const struct sim_options *options, struct error *err);

#endif
