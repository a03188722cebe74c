/* One `scancut NAME` command. The build lists every daemon/commands/NAME.c, which defines `command_NAME`. */
#ifndef DAEMON_CLI_COMMAND_H
#define DAEMON_CLI_COMMAND_H

#include "adapters/text/buffer.h"
#include "core/scancut.h"

#define DEFAULT_CONFIG "/etc/scancut/scancut.yaml"

typedef enum {
    EXIT_OK = 0,
    EXIT_FAILED = 1, /* a refused input or a failed job */
    EXIT_USAGE = 2,  /* bad usage or settings */
} ExitStatus;

typedef struct {
    const char *name;
    const char *summary;                      /* one line, for `scancut --help` */
    const char *help;                         /* for `scancut NAME --help` */
    ExitStatus (*run)(int argc, char **argv); /* argv[0] is the command's name */
    void (*more_help)(Buffer *help);          /* appends what a table lists; may be null */
} Command;

/* Appends the whole text of `scancut NAME --help`. */
void command_help(const Command *command, Buffer *help);

/* Prints the message to stderr and gives the exit status that goes with it. */
ExitStatus command_report(const ScError *error);

/* Prints what is wrong with the command line, and where to find help. */
ExitStatus command_misuse(const Command *command, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For getopt_long() called with short options that start with ':': reports the '?' or ':' that it just returned. */
ExitStatus command_bad_option(const Command *command, int returned, char *const *argv);

/* Reads a whole argument as a finite number. */
bool command_number(const char *text, double *value);

/* Likewise for the value of a flag, which must be above 0. */
bool command_positive(const char *flag, const char *text, double *value, ScError *error);

/* Likewise, for a whole number from `least` to `most`. */
bool command_integer(const char *text, long least, long most, long *value);

#endif
