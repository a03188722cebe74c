#include <getopt.h>
#include <math.h>
#include <string.h>

#include "adapters/recording/output.h"
#include "core/base/error.h"
#include "daemon/cli/command.h"
#include "daemon/job/pipeline.h"
#include "daemon/replay/compare.h"
#include "daemon/replay/playback.h"

extern const Command command_replay;

typedef struct {
    const char *recording, *config, *renew;
    double tolerance;
    Playback playback;
    bool needs_daemon; /* an option that means something only with --to */
} Arguments;

static ExitStatus parse_positive(const char *name, double *value)
{
    ScError error;
    return command_positive(name, optarg, value, &error) ? EXIT_OK
                                                         : command_misuse(&command_replay, "%s", error.message);
}

static ExitStatus parse_playback_option(int option, char **argv, Playback *playback)
{
    switch (option) {
    case 's':
        playback->speed = INFINITY;
        return strcmp(optarg, "max") == 0 ? EXIT_OK : parse_positive("--speed", &playback->speed);
    case 'f':
        playback->fresh_ids = true;
        return EXIT_OK;
    case 'i':
        playback->include_cancelled = true;
        return EXIT_OK;
    case 'k':
        playback->sender.key_file = optarg;
        return EXIT_OK;
    case 'K':
        playback->sender.server_key_file = optarg;
        return EXIT_OK;
    case 'w':
        return parse_positive("--timeout", &playback->sender.timeout);
    default:
        return command_bad_option(&command_replay, option, argv);
    }
}

static ExitStatus parse_option(int option, char **argv, Arguments *arguments)
{
    switch (option) {
    case 'c':
        arguments->config = optarg;
        return EXIT_OK;
    case 'r':
        arguments->renew = optarg;
        return EXIT_OK;
    case 't':
        return parse_positive("--tolerance", &arguments->tolerance);
    case 'T':
        arguments->playback.sender.endpoint = optarg;
        return EXIT_OK;
    default:
        arguments->needs_daemon = true;
        return parse_playback_option(option, argv, &arguments->playback);
    }
}

static ExitStatus check(const Arguments *arguments)
{
    const SenderOptions *sender = &arguments->playback.sender;
    if (!sender->endpoint && arguments->needs_daemon)
        return command_misuse(&command_replay,
                              "--speed, --fresh-ids, --include-cancelled, --timeout and the keys go with --to");
    if (sender->endpoint && (arguments->config || arguments->renew || arguments->tolerance > 0))
        return command_misuse(&command_replay, "--config, --tolerance and --renew do not go with --to: "
                                               "the daemon fits with its own settings");
    if (!sender->key_file != !sender->server_key_file)
        return command_misuse(&command_replay, "--key and --server-key go together");
    if (arguments->renew && arguments->tolerance > 0)
        return command_misuse(&command_replay, "--renew keeps only what settings say: give the tolerance by --config");
    if (arguments->renew && strcmp(arguments->renew, "-") == 0)
        return command_misuse(&command_replay, "--renew needs a file, since the results go to stdout");
    return EXIT_OK;
}

static ExitStatus parse(int argc, char **argv, Arguments *arguments)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"tolerance", required_argument, NULL, 't'},
        {"renew", required_argument, NULL, 'r'},
        {"to", required_argument, NULL, 'T'},
        {"speed", required_argument, NULL, 's'},
        {"fresh-ids", no_argument, NULL, 'f'},
        {"key", required_argument, NULL, 'k'},
        {"server-key", required_argument, NULL, 'K'},
        {"timeout", required_argument, NULL, 'w'},
        {"include-cancelled", no_argument, NULL, 'i'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, ":c:", options, NULL)) != -1;) {
        const ExitStatus status = parse_option(option, argv, arguments);
        if (status != EXIT_OK)
            return status;
    }
    if (argc - optind != 1)
        return command_misuse(&command_replay, "give one recording");
    arguments->recording = argv[optind];
    return check(arguments);
}

static bool load_other_settings(const Arguments *arguments, Settings *settings, ScError *error)
{
    const char *key;
    if (!settings_load_partial(arguments->config, settings, error))
        return false;
    if (arguments->tolerance > 0)
        settings->fit.tolerance = arguments->tolerance;
    if (settings->fit.tolerance <= 0)
        return error_set(error, SC_BAD_OPTION, "%s has no fit.tolerance: add it, or give --tolerance",
                         arguments->config);
    return pipeline_check_settings(settings, &key, error) || error_within(error, "%s: %s", arguments->config, key);
}

/* A recording that is not whole renews nothing, so that renewing in place cannot drop the part that was not read. */
static bool renew(Source *source, WhatIf what_if, const char *path, ScError *error)
{
    RecordingOutput output;
    bool all_same;
    if (!recording_output_open(&output, path, error))
        return false;
    const bool ok = compare_recording(source, what_if, &output.recording, &all_same, error) &&
                    (source->broken || recording_output_finish(&output, error));
    recording_output_close(&output);
    return ok;
}

static bool replay(Source *source, const Arguments *arguments, bool *all_well, ScError *error)
{
    if (arguments->playback.sender.endpoint)
        return playback_run(source, &arguments->playback, all_well, error);
    Settings other = {0};
    const WhatIf what_if = {arguments->config ? &other : NULL, arguments->tolerance};
    const bool ok = (!arguments->config || load_other_settings(arguments, &other, error)) &&
                    (arguments->renew ? renew(source, what_if, arguments->renew, error)
                                      : compare_recording(source, what_if, NULL, all_well, error));
    settings_free(&other);
    return ok;
}

static ExitStatus run(int argc, char **argv)
{
    Arguments arguments = {.playback.speed = 1};
    const ExitStatus status = parse(argc, argv, &arguments);
    if (status != EXIT_OK)
        return status;
    Source source;
    ScError error;
    bool all_well = true;
    const bool ok = source_open(&source, arguments.recording, &error) && replay(&source, &arguments, &all_well, &error);
    source_close(&source);
    if (!ok || source.broken) {
        (void)fflush(stdout); /* the message comes after the results */
        return command_report(ok ? &source.why : &error);
    }
    return all_well ? EXIT_OK : EXIT_FAILED;
}

const Command command_replay = {
    .name = "replay",
    .summary = "fit a recording again and compare, or send it to a daemon",
    .help = "Usage: scancut replay RECORDING [--config FILE] [--tolerance MM] [--renew FILE]\n"
            "       scancut replay RECORDING --to ENDPOINT [--speed FACTOR|max] [--fresh-ids] [OPTION]...\n\n"
            "Without --to, fits each job again, offline, with the settings that it had, and says whether the\n"
            "program is the same. Exits 1 if one differs, or if the recording is not whole. - is stdin.\n\n"
            "  -c, --config FILE    use these settings instead, to see what would change\n"
            "  --tolerance MM       use this tolerance instead\n"
            "  --renew FILE         write the recording with the new results; differences then do not fail\n\n"
            "With --to, sends the scans to a daemon, WHICH HAS THEM CUT.\n\n"
            "  --to ENDPOINT        such as tcp://127.0.0.1:5555\n"
            "  --speed FACTOR|max   a multiple of the recorded pace (default 1), or flat out\n"
            "  --fresh-ids          give the scans new ids, so that none is taken for a duplicate\n"
            "  --include-cancelled  also send the jobs that an operator cancelled\n"
            "  --timeout SECONDS    how long to keep trying with each scan (default 30)\n"
            "  --key FILE           a scanner's secret CURVE key\n"
            "  --server-key FILE    the daemon's public CURVE key\n",
    .run = run,
};
