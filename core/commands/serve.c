#include <stdio.h>

#include "core/commands/setup.h"
#include "core/report/archive.h"

/* Beyond this it is a load test, which nobody reads line by line. */
#define MOST_SHOWN_DEVICES 100

static enum exit_status conclude(struct setup *s)
{
    int error = 0;
    const struct archive *monitored = bench_finish_monitor(s->bench, &error);

    setup_stop_watching(s);
    if (monitored && json_array_size(json_object_get(archive_json(monitored), "cases")))
        terminal_summary(stdout, archive_json(monitored));
    return error ? EXIT_USAGE : EXIT_OK;
}

static enum exit_status serve_bench(struct setup *s, const struct command_args *args)
{
    bool shown = command_flag(args, "verbose") ||
                 (!command_flag(args, "quiet") && s->subscriber_count <= MOST_SHOWN_DEVICES);

    s->spec.serving = true;
    s->spec.monitor = shown || s->spec.out;
    if (!setup_open(s, args, shown ? DETAIL_LADDER : DETAIL_VERDICTS))
        return EXIT_USAGE;
    setup_print_ready(s, s->spec.monitor ? "" : ", neither shown nor judged");
    bench_loop(s->bench);
    return conclude(s);
}

static enum exit_status serve(const struct command_args *args)
{
    struct setup s = { 0 };
    enum exit_status status = setup_read(&s, args) ? serve_bench(&s, args) : EXIT_USAGE;

    setup_free(&s);
    return status;
}

static const struct command_option options[] = {
    SETUP_OPTIONS,
    { 0 },
};

const struct command serve_command = {
    .name = "serve",
    .summary = "Be a working IMS network until stopped, and judge the traffic as it passes.\n"
               "With --quiet or over 100 devices, only --out or --console has it judged.",
    .options = options,
    .examples = "  sudo imsrig serve --device phone.yaml --interface eth1\n"
                "  sudo imsrig serve --device a.yaml --device b.yaml --interface eth1 --out day1\n",
    .run = serve,
};
