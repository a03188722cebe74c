#include <stdio.h>
#include <string.h>

#include "core/base/error.h"
#include "core/calibration/rectangle.h"
#include "core/geometry/bounds.h"
#include "daemon/cli/command.h"
#include "daemon/cli/settings_print.h"
#include "daemon/cli/source_flags.h"
#include "daemon/job/placing.h"
#include "daemon/job/tracing.h"
#include "daemon/settings/scanners.h"

extern const Command command_measure;

static const double MOST_BIAS = 5;       /* mm: the largest probe balls */
static const double SCALE_SHARE = 0.03;  /* of a side: what an uncalibrated scanner may be out by */
static const double SAME_BIAS = 0.02;    /* mm: how well a gauge's size is usually known */
static const double DOUBT_REACH = 1;     /* mm outside the rectangle: a doubt that is farther is about another shape */
static const double SQUARE_ENOUGH = 0.1; /* degrees */
static const double NOISES_IN_TOLERANCE = 4; /* below that, the path starts to follow the noise */

typedef struct {
    const char *file, *config, *scanner;
    double length, width; /* true, in mm */
    bool hole;
    SourceOptions source;
} Request;

static bool read_size(const char *text, Request *request)
{
    char first[SOURCE_OPTION_VALUE_SIZE];
    const size_t length = strcspn(text, ",x");
    double a, b;
    (void)snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (!text[length] || !command_number(first, &a) || !command_number(text + length + 1, &b))
        return false;
    request->length = fmax(a, b);
    request->width = fmin(a, b);
    return request->width > 0;
}

static bool set_option(Request *request, int option, ScError *error)
{
    switch (option) {
    case 's':
        return read_size(optarg, request) ||
               error_set(error, SC_BAD_OPTION, "--size takes two lengths in mm, as in 100,60, not '%s'", optarg);
    case 'H':
        request->hole = true;
        return true;
    case 'c':
        request->config = optarg;
        return true;
    case 'n':
        request->scanner = optarg;
        return scanner_name_check(optarg, error);
    default:
        return source_flag_set(&request->source, option, optarg, error);
    }
}

static ExitStatus read_arguments(int argc, char **argv, Request *request)
{
    struct option options[4 + SOURCE_FLAG_ROWS] = {{"size", required_argument, NULL, 's'},
                                                   {"hole", no_argument, NULL, 'H'},
                                                   {"config", required_argument, NULL, 'c'},
                                                   {"scanner", required_argument, NULL, 'n'}};
    source_flags_append(options);
    for (int option; (option = getopt_long(argc, argv, ":c:", options, NULL)) != -1;) {
        ScError error;
        if (option == '?' || option == ':')
            return command_bad_option(&command_measure, option, argv);
        if (!set_option(request, option, &error))
            return command_misuse(&command_measure, "%s", error.message);
    }
    if (argc - optind != 1)
        return command_misuse(&command_measure, "give one scan, or - for standard input");
    request->file = argv[optind];
    return request->width > 0 ? EXIT_OK : command_misuse(&command_measure, "give the rectangle's true --size");
}

/* As the daemon would read it from this scanner, and in the machine's frame. */
static bool read_scan(const Request *request, const Settings *settings, Scan *scan, ScError *error)
{
    Scan read = {0};
    const bool done = source_file_read_with(request->file, settings, &request->source, &read, error) &&
                      trace_scan(&read, settings, scan, error) &&
                      scan_to_machine(&settings->machine.frame, 0, scan, error);
    scan_free(&read);
    return done;
}

static double size_error(const Request *request, const RectangleScan *found)
{
    return fabs(found->length - request->length) + fabs(found->width - request->width);
}

static void print_doubts_about(const ScContour *contour, const Doubts *doubts)
{
    Bounds near = bounds_of_nothing();
    for (size_t i = 0; i < contour->count; i++)
        near = bounds_join(near, bounds_grow(bounds_of_point(contour->points[i]), DOUBT_REACH));
    for (size_t i = 0; i < doubts->count; i++) {
        const ScDoubt *doubt = &doubts->items[i];
        const Bounds place = bounds_of_point(doubt->at);
        if (bounds_hold(&near, &place))
            (void)fprintf(stderr, "scancut: warning: at (%.3f, %.3f): %s\n", doubt->at.x, doubt->at.y, doubt->message);
    }
}

/* Of all the scan's rectangles, the one nearest to the size. */
static bool find_rectangle(const Request *request, const Scan *scan, RectangleScan *best, ScError *error)
{
    const ScContour *chosen = NULL;
    error_set(error, SC_REFUSED, "the scan has no contour");
    for (size_t c = 0; c < scan->contours.count; c++) {
        RectangleScan found;
        if (rectangle_measure(scan->contours.items[c].points, scan->contours.items[c].count, &found, error) &&
            (!chosen || size_error(request, &found) < size_error(request, best))) {
            *best = found;
            chosen = &scan->contours.items[c];
        }
    }
    if (!chosen)
        return scan->contours.count > 1 &&
               error_set(error, SC_REFUSED, "none of the scan's %zu contours is a rectangle", scan->contours.count);
    print_doubts_about(chosen, &scan->doubts);
    const double excess = best->length - request->length, other = best->width - request->width;
    return (fabs(excess - other) <= SCALE_SHARE * request->length &&
            fabs(other) <= 2 * fmin(MOST_BIAS, request->width / 4)) ||
           error_set(
               error, SC_REFUSED,
               "the scan's rectangle is %.3f x %.3f mm, too far from %g x %g: check --size, the unit and the frame",
               best->length, best->width, request->length, request->width);
}

static void print_warnings(const Request *request, const RectangleScan *found)
{
    const double excess = found->length - request->length, other = found->width - request->width;
    if (fabs(excess - other) / 2 > fmax(SAME_BIAS, found->noise))
        (void)fprintf(
            stderr,
            "scancut: warning: the length is out by %+.3f mm but the width by %+.3f mm, which one edge offset "
            "cannot explain: run 'scancut calibrate' first, and give its frame with --config\n",
            excess, other);
    if (found->out_of_square > fmax(SQUARE_ENOUGH, found->noise / found->width / DEGREE * NOISES_IN_TOLERANCE))
        (void)fprintf(stderr,
                      "scancut: warning: the scan is %.2f degrees out of square: run 'scancut calibrate' with --skew\n",
                      found->out_of_square);
}

static void print_settings(const Request *request, const RectangleScan *found)
{
    const double outward = (found->length - request->length + found->width - request->width) / 4;
    printf("# scanned: %.3f x %.3f mm, %.2f degrees out of square, points %.3f mm apart\n", found->length, found->width,
           found->out_of_square, found->step);
    printf("# noise: %.4f mm (standard deviation); keep fit.tolerance at %.3f mm or more, or set fit.min_feature\n",
           found->noise, NOISES_IN_TOLERANCE * found->noise);
    if (request->scanner)
        scanner_entry_print(request->scanner);
    printf(request->scanner ? "    fit:\n      corner_blur: %.2f\n    edge_offset: %.3f\n"
                            : "fit:\n  corner_blur: %.2f\nscanner:\n  edge_offset: %.3f\n",
           found->corner_blur, request->hole ? -outward : outward);
}

static ExitStatus run(int argc, char **argv)
{
    Request request = {0};
    if (read_arguments(argc, argv, &request) != EXIT_OK)
        return EXIT_USAGE;
    Settings settings, own;
    ScError error;
    /* Without settings, the name only says under which key to print. */
    if (!settings_load_for_scanner(request.config, request.config ? request.scanner : NULL, &settings, &own, &error))
        return command_report(&error);
    Scan scan = {0};
    RectangleScan found = {0};
    const bool done = read_scan(&request, &own, &scan, &error) && find_rectangle(&request, &scan, &found, &error);
    scan_free(&scan);
    settings_free(&settings);
    if (!done)
        return command_report(&error);
    print_warnings(&request, &found);
    print_settings(&request, &found);
    return EXIT_OK;
}

const Command command_measure = {
    .name = "measure",
    .summary = "measure a scanner's noise, corner blur and edge offset from a scan of a rectangle",
    .help = "Usage: scancut measure FILE --size MM,MM [OPTION]...\n"
            "Prints the scanner's corner blur and edge offset as settings, and its noise.\n"
            "\n"
            "FILE is a scan of a rectangle with sharp corners, in any form that 'scancut fit' reads.\n"
            "\n"
            "  --size MM,MM             the rectangle's true sides\n"
            "  --hole                   the rectangle is a hole in the material\n"
            "  -c, --config FILE        settings: the frame, and how the scanner's files are read\n"
            "  --scanner NAME           use and print the settings of this scanner\n",
    .run = run,
    .more_help = sources_help,
};
