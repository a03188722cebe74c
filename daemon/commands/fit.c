#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/text/names.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "daemon/cli/command.h"
#include "daemon/cli/findings.h"
#include "daemon/cli/source_flags.h"
#include "daemon/job/pipeline.h"
#include "daemon/settings/scanners.h"

extern const Command command_fit;

/* A flag that overrides a setting: a number, or one of `choices`. */
typedef struct {
    const char *name;
    size_t offset;
    const char *const *choices;
} Override;

static const Override overrides[] = {
    {"tolerance", offsetof(Settings, fit.tolerance), NULL},
    {"corner-blur", offsetof(Settings, fit.corner_blur), NULL},
    {"min-feature", offsetof(Settings, fit.min_feature), NULL},
    {"max-bridge", offsetof(Settings, fit.max_bridge), NULL},
    {"method", offsetof(Settings, fit.method), method_names},
    {"max-kink", offsetof(Settings, fit.max_kink), NULL},
    {"anchor-cosine", offsetof(Settings, fit.anchor_cosine), NULL},
    {"anchor-radius", offsetof(Settings, fit.anchor_radius), NULL},
    {"max-spike-share", offsetof(Settings, fit.max_spike_share), NULL},
    {"max-gap", offsetof(Settings, fit.max_gap), NULL},
    {"max-radius", offsetof(Settings, machine.max_radius), NULL},
    {"min-radius", offsetof(Settings, machine.min_radius), NULL},
    {"min-length", offsetof(Settings, machine.min_length), NULL},
    {"format", offsetof(Settings, program.format), format_names},
    {"dialect", offsetof(Settings, program.dialect), dialect_names},
    {"units", offsetof(Settings, program.units), program_unit_names},
};

enum {
    OPTION_NO_REFINE = 256,
    OPTION_DECIMALS,
    OPTION_MATERIAL,
    OPTION_SCANNER,
    OPTION_OVERRIDE, /* and one more for each */
};

static const struct option own_options[] = {
    {"no-refine", no_argument, NULL, OPTION_NO_REFINE},
    {"decimals", required_argument, NULL, OPTION_DECIMALS},
    {"material", required_argument, NULL, OPTION_MATERIAL},
    {"scanner", required_argument, NULL, OPTION_SCANNER},
    {"config", required_argument, NULL, 'c'},
    {"output", required_argument, NULL, 'o'},
};

typedef struct {
    const char *input, *output, *config, *material, *scanner, *decimals;
    const char *values[COUNT_OF(overrides)];
    bool no_refine;
    bool preview; /* a picture of what the settings' own cutter would get, whose rounding bears on the fit */
    SourceOptions source;
} Request;

static bool is_given(const Request *request, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(overrides); i++)
        if (strcmp(overrides[i].name, name) == 0)
            return request->values[i] != NULL;
    return false;
}

static ExitStatus read_arguments(int argc, char **argv, Request *request)
{
    struct option options[COUNT_OF(overrides) + COUNT_OF(own_options) + SOURCE_FLAG_ROWS] = {0};
    for (size_t i = 0; i < COUNT_OF(overrides); i++)
        options[i] = (struct option){overrides[i].name, required_argument, NULL, OPTION_OVERRIDE + (int)i};
    memcpy(options + COUNT_OF(overrides), own_options, sizeof own_options);
    source_flags_append(options);
    for (int option; (option = getopt_long(argc, argv, ":c:o:", options, NULL)) != -1;) {
        ScError error;
        if (source_flag_is(option)) {
            if (!source_flag_set(&request->source, option, optarg, &error))
                return command_misuse(&command_fit, "%s", error.message);
        } else if (option >= OPTION_OVERRIDE) {
            request->values[option - OPTION_OVERRIDE] = optarg;
        } else if (option == OPTION_NO_REFINE) {
            request->no_refine = true;
        } else if (option == OPTION_DECIMALS) {
            request->decimals = optarg;
        } else if (option == OPTION_MATERIAL) {
            request->material = optarg;
        } else if (option == OPTION_SCANNER) {
            request->scanner = optarg;
        } else if (option == 'c') {
            request->config = optarg;
        } else if (option == 'o') {
            request->output = optarg;
        } else {
            return command_bad_option(&command_fit, option, argv);
        }
    }
    if (argc - optind != 1)
        return command_misuse(&command_fit, "give one file, or - for standard input");
    request->input = argv[optind];
    return EXIT_OK;
}

static ExitStatus apply_override(const Override *override, const char *text, Settings *settings)
{
    char *field = (char *)settings + override->offset;
    if (!override->choices) {
        double number;
        if (!command_number(text, &number) || number < 0)
            return command_misuse(&command_fit, "--%s needs a number, 0 or more, not \"%s\"", override->name, text);
        memcpy(field, &number, sizeof number);
        return EXIT_OK;
    }
    int index;
    ScError error;
    if (!name_choose(override->choices, text, &index, &error))
        return command_misuse(&command_fit, "--%s: %s", override->name, error.message);
    memcpy(field, &index, sizeof index);
    return EXIT_OK;
}

static FormatKind implied_format(const Request *request, const Settings *settings)
{
    static const struct {
        const char *extension;
        FormatKind format;
    } known[] = {{".ngc", FORMAT_GCODE}, {".nc", FORMAT_GCODE}, {".gcode", FORMAT_GCODE}, {".tap", FORMAT_GCODE},
                 {".dxf", FORMAT_DXF},   {".esi", FORMAT_ESSI}, {".svg", FORMAT_SVG},     {".json", FORMAT_JSON}};
    if (is_given(request, "dialect"))
        return FORMAT_GCODE;
    const char *extension = request->output ? strrchr(request->output, '.') : NULL;
    for (size_t i = 0; extension && i < COUNT_OF(known); i++)
        if (strcasecmp(extension, known[i].extension) == 0)
            return known[i].format;
    return request->config ? settings->program.format : FORMAT_JSON;
}

static ExitStatus apply_request(Request *request, Settings *settings)
{
    const FormatKind configured = settings->program.format;
    settings->fit.refine &= !request->no_refine;
    settings->program.format = implied_format(request, settings);
    for (size_t i = 0; i < COUNT_OF(overrides); i++)
        if (request->values[i] && apply_override(&overrides[i], request->values[i], settings) != EXIT_OK)
            return EXIT_USAGE;
    request->preview = request->config && settings->program.format == FORMAT_SVG && configured != FORMAT_JSON;
    if (request->preview)
        settings->program.format = configured;
    else
        settings->cutter.type = CUTTER_FILE;
    if (request->decimals && !command_integer(request->decimals, 1, PROGRAM_MOST_DECIMALS, &settings->program.decimals))
        return command_misuse(&command_fit, "--decimals needs a whole number from 1 to %d", PROGRAM_MOST_DECIMALS);
    if (settings->fit.tolerance == 0)
        return command_misuse(&command_fit, "give --tolerance, in mm and above 0");
    if (request->material && strlen(request->material) >= SCAN_NAME_SIZE)
        return command_misuse(&command_fit, "--material takes at most %d bytes", SCAN_NAME_SIZE - 1);
    return EXIT_OK;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* A file that could be written only in part is emptied, since a cutter would run the part. */
static bool write_output(const char *path, const Buffer *bytes, ScError *error)
{
    const bool to_file = path && strcmp(path, "-") != 0;
    FILE *file = to_file ? fopen(path, "wb") : stdout;
    if (!file)
        return error_set(error, SC_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    const bool written = fwrite(bytes->items, 1, bytes->count, file) == bytes->count;
    if ((to_file ? fclose(file) : fflush(file)) == 0 && written)
        return true;
    error_set(error, SC_SYSTEM, "cannot write %s: %s", to_file ? path : "to standard output", strerror(errno));
    return to_file && truncate(path, 0) == 0 && error_within(error, "the output was left empty");
}

/* A refused job too, if it got as far as planning: a picture is most needed when contours cannot be cut as they lie. */
static bool write_picture(const Request *request, const Settings *settings, const PipelineResult *result,
                          const ScError *refusal, ScError *error)
{
    if (refusal &&
        (refusal->status != SC_REFUSED || result->fit_count == 0 || result->fit_count < result->scan.contours.count))
        return true;
    const Work work = pipeline_work(result);
    Buffer picture = {0};
    if (refusal)
        svg_draw_refused(&settings->program, &work, refusal, &picture);
    else
        svg_draw(&settings->program, &work, &picture);
    const bool ok = (!picture.failed || error_no_memory(error)) && write_output(request->output, &picture, error);
    buffer_free(&picture);
    return ok;
}

static ExitStatus fit_scan(const Request *request, const Settings *settings, const Scan *scan)
{
    PipelineResult result;
    ScError refusal, error;
    const bool fitted = pipeline_run(scan, settings, &result, &refusal);
    findings_print(&result);
    bool written = true;
    if (request->preview || (!fitted && settings->program.format == FORMAT_SVG))
        written = write_picture(request, settings, &result, fitted ? NULL : &refusal, &error);
    else if (fitted)
        written = write_output(request->output, &result.program, &error);
    pipeline_result_free(&result);
    const ExitStatus status = fitted ? EXIT_OK : command_report(&refusal);
    return written ? status : command_report(&error);
}

static ExitStatus fit_file(const Request *request, const Settings *settings)
{
    ScError error;
    Scan scan;
    if (request->output && is_same_file(request->input, request->output))
        return command_misuse(&command_fit, "-o names the scan itself");
    if (!source_file_read_with(request->input, settings, &request->source, &scan, &error))
        return command_report(&error);
    (void)snprintf(scan.material, sizeof scan.material, "%s", request->material ? request->material : "");
    const ExitStatus status = fit_scan(request, settings, &scan);
    scan_free(&scan);
    return status;
}

static ExitStatus run(int argc, char **argv)
{
    Request request = {0};
    if (read_arguments(argc, argv, &request) != EXIT_OK)
        return EXIT_USAGE;
    Settings all, own;
    ScError error;
    if (!settings_load_for_scanner(request.config, request.scanner, &all, &own, &error))
        return command_report(&error);
    const ExitStatus status = apply_request(&request, &own) == EXIT_OK ? fit_file(&request, &own) : EXIT_USAGE;
    settings_free(&all);
    return status;
}

const Command command_fit = {
    .name = "fit",
    .summary = "fit a scan, and write a program, a drawing or a picture",
    .help =
        "Usage: scancut fit FILE --tolerance MM [OPTION]...\n"
        "Fits lines and arcs to the scan in FILE, as the daemon would, and verifies what it writes.\n"
        "\n"
        "Output:\n"
        "  -o, --output FILE        (default: standard output)\n"
        "  --format NAME            json, gcode, dxf, essi, svg or arcs (default: gcode with --dialect; else by the\n"
        "                           extension of -o; else the settings'; else json)\n"
        "  --dialect NAME           of G-code: linuxcnc (default), qtplasmac, grbl, mach3, fanuc or hypertherm\n"
        "  --units UNIT             of the output, but for json: mm (default) or inch\n"
        "  --decimals COUNT         (default: the format's own)\n"
        "  -c, --config FILE        settings: frame, envelope, leads, kerf and codes; flags override them\n"
        "  --material NAME          a profile in those settings\n"
        "  --scanner NAME           a scanner in those settings, with its own frame, fit and file options\n"
        "\n"
        "Fit:\n"
        "  --tolerance MM           how far path and points may be apart; needed unless the settings give it\n"
        "  --corner-blur MM         radius within which the scanner rounds a corner (default: 0)\n"
        "  --min-feature MM         the part has nothing narrower: leave out burrs, nicks, specks and ragged\n"
        "                           points below it (default: 0, every point counts)\n"
        "  --max-bridge MM          doubt a path that stands farther off the scan (default: 20 tolerances)\n"
        "  --method NAME            longest-arc (default), lookahead, graph, greedy or biarc\n"
        "  --no-refine              keep the method's junctions: quicker, with more segments\n"
        "  --max-kink DEG           smooth junctions that turn by more (default: 0.5)\n"
        "  --max-spike-share SHARE  refuse a contour with more spikes, as a fraction of its points\n"
        "  --max-gap MM             refuse a contour with a longer step (default: no limit)\n"
        "  --anchor-cosine COSINE, --anchor-radius MM\n"
        "                           fixed thresholds for corners (default: sized from the scan's noise)\n"
        "  --max-radius MM, --min-radius MM, --min-length MM\n"
        "                           the machine's limits (default: none)\n",
    .run = run,
    .more_help = sources_help,
};
