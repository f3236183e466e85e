/* A log as a bug report. */
#ifndef PANELSCOPE_REPORT_H
#define PANELSCOPE_REPORT_H

#include "panelscope/util.h"

/* The ending of `output_path` picks the form: .md (also for "-"), .html, or .jsonl for a copy of the log.
 * `redact` removes serial numbers, host and user names and home paths. Never replaces the log itself. */
bool report_write(const char *log_path, const char *output_path, bool redact, struct error *err);
/* The commands of the log, as a script for `panelscope run`. */
bool report_write_script(const char *log_path, const char *output_path, bool redact, struct error *err);

#endif
