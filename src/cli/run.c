#include "cli/batch.h"

#include <string.h>
#include <unistd.h>

static enum exit_status rehearse(const struct batch *batch, const struct script *script)
{
    struct strbuf mistakes = {0};
    script_rehearse(script, batch->session, batch->yes || isatty(STDERR_FILENO), &mistakes);
    if (mistakes.length == 0)
        return EXIT_DONE;
    for (char *rest = mistakes.data, *line; (line = strsep(&rest, "\n")) && *line;)
        cli_message("%s", line);
    cli_message("nothing was run");
    strbuf_free(&mistakes);
    /* With the panel unread there is no profile, which is no fault of the script's. */
    const struct state *state = session_state(batch->session);
    return state->findings.read_failures > 0 && !state->panel ? EXIT_HARDWARE : EXIT_BAD_INPUT;
}

static enum exit_status perform(struct batch *batch, const struct script *script)
{
    enum exit_status status = EXIT_DONE;
    batch->results = stdout;
    batch->path = script->path;
    for (size_t i = 0; i < script->count && status == EXIT_DONE && !session_status(batch->session).quitting; i++) {
        batch->line = script->lines[i].number;
        session_execute(batch->session, script->lines[i].text);
        status = batch_settle(batch);
    }
    batch->path = NULL;
    return status;
}

static enum exit_status print_outcome(const struct checks *outcome, const struct state *state)
{
    struct strbuf lines = {0};
    for (size_t i = 0; i < outcome->count; i++)
        if (outcome->items[i].verdict == VERDICT_FAIL)
            check_write_line(&outcome->items[i], &lines);
    printf("%sresult: %zu fail, %zu warn, %zu pass, %zu unmeasured%s\n", strbuf_text(&lines),
           outcome->totals[VERDICT_FAIL], outcome->totals[VERDICT_WARN], outcome->totals[VERDICT_PASS],
           outcome->totals[VERDICT_UNMEASURED], state->bench.simulated ? " (simulated bench)" : "");
    strbuf_free(&lines);
    return outcome->totals[VERDICT_FAIL] > 0 ? EXIT_CHECK_FAILED : EXIT_DONE;
}

static bool write_junit(const char *path, const struct checks *outcome, const char *suite, struct error *err)
{
    struct strbuf xml = {0};
    checks_write_junit(outcome, suite, &xml);
    bool ok = cli_write_junit(path, &xml, err);
    strbuf_free(&xml);
    return ok;
}

/* The power-down at the end is measured too, so the outcome is taken after it. */
static enum exit_status conclude(struct batch *batch, const struct script *script, const char *junit,
                                 enum exit_status status)
{
    session_power_down(batch->session);
    const struct checks *outcome = session_outcome(batch->session, status == EXIT_DONE);
    enum exit_status verdict =
        status == EXIT_BAD_INPUT ? status : print_outcome(outcome, session_state(batch->session));
    if (*session_status(batch->session).log_path)
        cli_message("the log is %s", session_status(batch->session).log_path);
    struct error err;
    if (junit && !write_junit(junit, outcome, script->path, &err))
        return cli_fail(EXIT_BAD_INPUT, &err);
    return status == EXIT_DONE ? verdict : status;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct script script;
    struct error err;
    if (!script_load(arguments->operands[0], &script, &err)) {
        script_free(&script);
        return cli_fail(EXIT_BAD_INPUT, &err);
    }
    struct session_options options = cli_session_options(arguments);
    options.target.sim |= target_is_empty(&options.target);

    struct batch batch;
    enum exit_status status = batch_open(&batch, arguments, &options);
    if (status == EXIT_DONE)
        status = rehearse(&batch, &script);
    if (status == EXIT_DONE)
        status = perform(&batch, &script);
    if (batch.session)
        status = conclude(&batch, &script, cli_option(arguments, "junit"), status);
    script_free(&script);
    return batch_close(&batch, status);
}

static const struct cli_option options[] = {
    {"yes", NULL, "answer yes to every question"},
    {"junit", "FILE", "also write the outcome as JUnit XML"},
    {0},
};

const struct subcommand cli_run = {
    "run", "[TARGET] [--panel ID] [--log FILE] [--yes] SCRIPT", "Run a script of console commands", options, true, 1, 1,
    run,
};
