#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "adapters/sources/points/points.h"
#include "adapters/sources/wire/packed.h"
#include "adapters/sources/zmq/sender.h"
#include "adapters/text/file.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "daemon/cli/command.h"
#include "daemon/cli/source_flags.h"
#include "daemon/settings/source.h"

extern const Command command_send;

typedef struct {
    SenderOptions sender;
    SourceOptions source;
    Scan heading; /* names and tolerance */
    bool again;
} Arguments;

static bool set_part_points(size_t *count, ScError *error)
{
    long value;
    if (!command_integer(optarg, 1, SC_MAX_POINTS, &value))
        return error_set(error, SC_BAD_OPTION, "--part-points needs a whole number from 1 to %d", SC_MAX_POINTS);
    *count = (size_t)value;
    return true;
}

static bool set_option(Arguments *arguments, int option, ScError *error)
{
    switch (option) {
    case 't':
        arguments->sender.endpoint = optarg;
        return true;
    case 'k':
        arguments->sender.key_file = optarg;
        return true;
    case 'K':
        arguments->sender.server_key_file = optarg;
        return true;
    case 'a':
        arguments->again = true;
        return true;
    case 's':
        return scan_name_set(arguments->heading.scanner, optarg, strlen(optarg), "scanner", error);
    case 'i':
        return scan_name_set(arguments->heading.id, optarg, strlen(optarg), "id", error);
    case 'm':
        return scan_name_set(arguments->heading.material, optarg, strlen(optarg), "material", error);
    case 'T':
        return command_positive("--tolerance", optarg, &arguments->heading.tolerance, error);
    case 'w':
        return command_positive("--timeout", optarg, &arguments->sender.timeout, error);
    case 'p':
        return set_part_points(&arguments->sender.part_points, error);
    default:
        return source_flag_set(&arguments->source, option, optarg, error);
    }
}

static ExitStatus parse(int argc, char **argv, Arguments *arguments)
{
    static const struct option own_options[] = {
        {"to", required_argument, NULL, 't'},         {"key", required_argument, NULL, 'k'},
        {"server-key", required_argument, NULL, 'K'}, {"again", no_argument, NULL, 'a'},
        {"scanner", required_argument, NULL, 's'},    {"id", required_argument, NULL, 'i'},
        {"material", required_argument, NULL, 'm'},   {"tolerance", required_argument, NULL, 'T'},
        {"timeout", required_argument, NULL, 'w'},    {"part-points", required_argument, NULL, 'p'},
    };
    struct option options[COUNT_OF(own_options) + SOURCE_FLAG_ROWS] = {0};
    memcpy(options, own_options, sizeof own_options);
    source_flags_append(options);
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        ScError error;
        if (option == '?' || option == ':')
            return command_bad_option(&command_send, option, argv);
        if (!set_option(arguments, option, &error))
            return command_misuse(&command_send, "%s", error.message);
    }
    if (optind == argc)
        return command_misuse(&command_send, "a file is needed");
    if (!arguments->sender.endpoint)
        return command_misuse(&command_send, "--to ENDPOINT is needed");
    if (arguments->heading.id[0] && (argc - optind > 1 || arguments->again))
        return command_misuse(&command_send, "--id names one scan: it goes with one file, and not with --again");
    return EXIT_OK;
}

/* The same for the same file, so that running the command twice does not cut twice. */
static bool make_id(const char *name, bool fresh, Scan *scan, ScError *error)
{
    Digest digest;
    if (!digests_start(error))
        return false;
    if (fresh)
        randombytes_buf(digest.bytes, DIGEST_SIZE);
    else if (!scan_part_digest(&(ScanPart){.scan = *scan}, &digest, error))
        return false;
    scan_id_from_name(scan->id, name, &digest);
    return true;
}

/* Whether contours on the wire can say all that was read. Those of a cloud, say, cannot carry its doubts. */
static bool is_plain_outline(const Scan *scan)
{
    bool plain = scan->contours.count > 0 && scan->pitch == 0 && scan->doubts.count == 0 && scan->omissions.count == 0;
    for (size_t i = 0; i < scan->contours.count; i++)
        plain = plain && !scan_facts(scan, i)->bulges;
    return plain;
}

/* Point files go as contours, which every release takes. For other files the scan stays without any. */
static bool read_outline(const SourceFile *file, const SourceOptions *options, Scan *scan, ScError *error)
{
    if (sources_recognise(file, options) != &source_points)
        return true;
    Scan read;
    Buffer notes = {0};
    const bool ok = sources_read(file, options, &read, &notes, error);
    if (ok && is_plain_outline(&read)) {
        source_print_notes(source_display_name(file->name), &notes);
        scan->contours = read.contours;
        scan->facts = read.facts;
        read.contours = (Contours){0};
        read.facts = (ScanFacts){0};
    }
    scan_free(&read);
    buffer_free(&notes);
    return ok;
}

static bool attach_file(const char *name, Buffer *bytes, const SourceOptions *options, RawInput *raw, ScError *error)
{
    if (!raw_input_of_file(name, bytes, raw))
        return error_no_memory(error);
    return source_options_attach(options, raw, error);
}

static bool read_scan(const char *path, const Arguments *arguments, Scan *scan, ScError *error)
{
    const char *name = strcmp(path, "-") == 0 ? "stdin" : basename(path);
    Buffer bytes = {0};
    *scan = arguments->heading;
    const bool read = file_view(path, RAW_MOST_FILE_BYTES, &bytes, error) &&
                      read_outline(&(SourceFile){path, bytes.items, bytes.count}, &arguments->source, scan, error) &&
                      (scan->contours.count > 0 || attach_file(name, &bytes, &arguments->source, &scan->raw, error));
    buffer_free(&bytes);
    if (!read)
        return error_within(error, "%s", source_display_name(path));
    return scan->id[0] || make_id(name, arguments->again, scan, error);
}

/* *go_on is false if the daemon takes nothing at present: later files must not overtake this one. */
static bool send_file(Sender *sender, const char *path, const Arguments *arguments, bool *go_on, ScError *error)
{
    Scan scan;
    Receipt receipt;
    const bool read = read_scan(path, arguments, &scan, error);
    const bool answered = read && sender_send(sender, &scan, &receipt, error);
    scan_free(&scan);
    *go_on = !read || (answered && receipt.answer != ANSWER_BUSY);
    if (!answered)
        return read && error_within(error, "%s", path);
    if (receipt.answer > ANSWER_DUPLICATE)
        return error_set(error, SC_REFUSED, "%s: %s: %s", path, receipt_answer_name(receipt.answer), receipt.reason);
    (void)printf("%s: %s, job %" PRId64 "\n", path, receipt_answer_name(receipt.answer), receipt.job);
    (void)fflush(stdout);
    return true;
}

static ExitStatus run(int argc, char **argv)
{
    Arguments arguments = {.heading.scanner = "send"};
    ExitStatus status = parse(argc, argv, &arguments);
    if (status != EXIT_OK)
        return status;
    ScError error;
    Sender *sender = sender_open(&arguments.sender, &error);
    if (!sender)
        return command_report(&error);
    int next = optind;
    for (bool go_on = true; go_on && next < argc; next++) {
        if (!send_file(sender, argv[next], &arguments, &go_on, &error))
            status = command_report(&error);
    }
    if (next < argc)
        (void)fprintf(stderr, "scancut: nothing was sent from %s on\n", argv[next]);
    sender_close(sender);
    return status;
}

const Command command_send = {
    .name = "send",
    .summary = "send files to a daemon, as a scanner would",
    .help = "Usage: scancut send FILE... --to ENDPOINT [OPTION]...\n\n"
            "Sends each file as one scan and prints its receipt. An unchanged file that is sent again is a duplicate,\n"
            "and is not cut again.\n\n"
            "  --to ENDPOINT            the daemon, such as tcp://127.0.0.1:5555\n"
            "  --scanner NAME           the sender's name (default: send)\n"
            "  --id ID                  the scan's id (default: the file's name and a digest of the scan)\n"
            "  --again                  use a fresh id, so that it is cut even if it was sent before\n"
            "  --tolerance MM           instead of the daemon's\n"
            "  --material NAME          a profile in the daemon's settings\n"
            "  --part-points N          send it in parts of at most N points, if it is a point file\n"
            "  --timeout SECONDS        how long to keep trying after silence or busy (default 30)\n"
            "  --key FILE               for CURVE: this sender's secret key\n"
            "  --server-key FILE        and the daemon's public key\n",
    .run = run,
    .more_help = sources_help,
};
