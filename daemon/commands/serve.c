#include <getopt.h>
#include <string.h>

#include "daemon/cli/command.h"
#include "daemon/serve/serve.h"
#include "daemon/workers/fit_process.h"

extern const Command command_serve;

static ExitStatus run(int argc, char **argv)
{
    static const struct option options[] = {{"config", required_argument, NULL, 'c'}, {0}};
    if (argc == 2 && strcmp(argv[1], FIT_PROCESS_ARGUMENT) == 0 && fit_process_serve())
        return EXIT_OK;
    const char *config = NULL;
    for (int option; (option = getopt_long(argc, argv, ":c:", options, NULL)) != -1;) {
        if (option != 'c')
            return command_bad_option(&command_serve, option, argv);
        config = optarg;
    }
    if (optind < argc)
        return command_misuse(&command_serve, "unexpected argument '%s'", argv[optind]);
    if (!config)
        return command_misuse(&command_serve, "--config FILE is needed");
    ScError error;
    return serve(config, &error) ? EXIT_OK : command_report(&error);
}

const Command command_serve = {
    .name = "serve",
    .summary = "run the daemon: scans in, programs out to the cutter",
    .help = "Usage: scancut serve --config FILE\n\n"
            "Takes scans over ZeroMQ and from watched folders, stores and fits them, and delivers each program to\n"
            "the cutter once. It stays in the foreground, and logs to stderr or, under systemd, to the journal.\n\n"
            "  -c, --config FILE  the settings\n\n"
            "SIGHUP reloads the settings and keeps the old ones if the new are bad. SIGTERM and SIGINT stop it.\n",
    .run = run,
};
