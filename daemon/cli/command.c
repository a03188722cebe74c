#include "daemon/cli/command.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/text/names.h"
#include "core/base/error.h"

enum {
    OPTION_SIZE = 48
};

void command_help(const Command *command, Buffer *help)
{
    buffer_printf(help, "%s", command->help);
    if (command->more_help)
        command->more_help(help);
}

ExitStatus command_report(const ScError *error)
{
    (void)fprintf(stderr, "scancut: %s\n", error->message);
    return error->status == SC_BAD_OPTION ? EXIT_USAGE : EXIT_FAILED;
}

ExitStatus command_misuse(const Command *command, const char *format, ...)
{
    (void)fprintf(stderr, "scancut %s: ", command->name);
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "\nTry 'scancut %s --help'.\n", command->name);
    return EXIT_USAGE;
}

/* The help is the one place that lists a command's options for every command alike. */
static bool find_nearest_option(const char *help, const char *wrong, char nearest[OPTION_SIZE])
{
    char given[OPTION_SIZE], valid[OPTION_SIZE];
    (void)snprintf(given, sizeof given, "%.*s", (int)strcspn(wrong, "="), wrong);
    nearest[0] = '\0';
    for (const char *at = strstr(help, "--"); at; at = strstr(at + 2, "--")) {
        (void)snprintf(valid, sizeof valid, "%.*s", (int)strspn(at, "-abcdefghijklmnopqrstuvwxyz"), at);
        if (name_resembles(given + 2, valid + 2) &&
            (!nearest[0] || name_distance(given, valid) < name_distance(given, nearest)))
            memcpy(nearest, valid, sizeof valid);
    }
    return nearest[0] != '\0';
}

ExitStatus command_bad_option(const Command *command, int returned, char *const *argv)
{
    if (returned == ':')
        return command_misuse(command, "%s needs a value", argv[optind - 1]);
    const char *last = argv[optind - 1];
    const bool is_long = strncmp(last, "--", 2) == 0;
    if (optopt && is_long && strchr(last, '='))
        return command_misuse(command, "%.*s takes no value", (int)strcspn(last, "="), last);
    if (optopt)
        return command_misuse(command, "unknown option -%c", optopt);
    char nearest[OPTION_SIZE];
    Buffer help = {0};
    command_help(command, &help);
    const bool found = !help.failed && find_nearest_option(help.items, last, nearest);
    buffer_free(&help);
    if (found)
        return command_misuse(command, "unknown option %s; did you mean %s?", last, nearest);
    return command_misuse(command, "unknown option %s", last);
}

bool command_number(const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*value);
}

bool command_positive(const char *flag, const char *text, double *value, ScError *error)
{
    return (command_number(text, value) && *value > 0) ||
           error_set(error, SC_BAD_OPTION, "%s needs a number above 0, not '%s'", flag, text);
}

bool command_integer(const char *text, long least, long most, long *value)
{
    double number;
    if (!command_number(text, &number) || number != floor(number) || number < (double)least || number > (double)most)
        return false;
    *value = (long)number;
    return true;
}
