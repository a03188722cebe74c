#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "adapters/sources/points/marks.h"
#include "adapters/sources/source/units.h"
#include "adapters/text/file.h"
#include "adapters/text/names.h"
#include "core/base/error.h"
#include "core/geometry/vec.h"
#include "daemon/cli/command.h"
#include "daemon/cli/settings_print.h"

extern const Command command_calibrate;

/* The marks show whether the frame is mirrored if the other choice leaves residuals this many times as large, and also
 * this share of the marks' own spread. */
static const double CLEARLY_WORSE = 3;
static const double CLEAR_SHARE = 0.02;

/* Two scales and a skew are taken if noise alone would shrink the residuals so much in less than this share of cases.
 */
static const double BY_CHANCE = 0.01;
static const double LEAST_RESIDUAL = 0.005; /* mm; below it, the marks' last digits would decide */
static const double ODD_SCALE = 1.2;        /* a larger one, either way, is more likely a mistake in the units */

enum {
    MOST_BYTES = 1 << 20 /* thousands of marks */
};

typedef enum {
    CHOICE_DETECT,
    CHOICE_YES,
    CHOICE_NO,
} Choice;

typedef struct {
    Choice mirror, skew;
    bool unscaled;
    double max_residual; /* 0: no limit */
    const char *scanner; /* null: the frame is for all */
    MarkOptions marks;
} Request;

static bool read_marks(const char *path, const MarkOptions *options, Marks *marks, ScError *error)
{
    Buffer text = {0};
    bool guessed;
    const bool ok = file_read(path, MOST_BYTES, &text, error) && text_decode(&text, &guessed, error) &&
                    marks_parse(text.items, text.count, options, marks, error);
    buffer_free(&text);
    return ok || error_within(error, "%s", source_display_name(path));
}

static double rms_residual(const Marks *marks, const Frame *frame)
{
    double squares = 0;
    for (size_t i = 0; i < marks->count; i++)
        squares += pow(vec_length(frame_residual(frame, &marks->items[i])), 2);
    return sqrt(squares / (double)marks->count);
}

static size_t worst_mark(const Marks *marks, const Frame *frame, double *residual)
{
    size_t worst = 0;
    *residual = 0;
    for (size_t i = 0; i < marks->count; i++) {
        const double length = vec_length(frame_residual(frame, &marks->items[i]));
        if (length > *residual) {
            *residual = length;
            worst = i;
        }
    }
    return worst;
}

static bool choose_even_frame(const Marks *marks, const Request *request, Frame *frame, ScError *error)
{
    Frame frames[2];
    if (!frame_fit(marks->items, marks->count, false, !request->unscaled, &frames[0], error) ||
        !frame_fit(marks->items, marks->count, true, !request->unscaled, &frames[1], error))
        return false;
    const double rms[2] = {rms_residual(marks, &frames[0]), rms_residual(marks, &frames[1])};
    const bool mirror = request->mirror == CHOICE_DETECT ? rms[1] < rms[0] : request->mirror == CHOICE_YES;
    double spread = 0;
    for (size_t i = 1; i < marks->count; i++)
        spread = fmax(spread, vec_distance(marks->items[i].machine, marks->items[0].machine));
    *frame = frames[mirror];
    if (spread == 0)
        return error_set(error, SC_REFUSED, "the machine's points are all the same, so they give no direction");
    if (request->mirror == CHOICE_DETECT && rms[!mirror] < fmax(CLEARLY_WORSE * rms[mirror], CLEAR_SHARE * spread))
        return error_set(error, SC_REFUSED,
                         "the marks do not show whether the frame is mirrored (residuals of %.3f mm if so, %.3f mm if "
                         "not): check them, add one well off their line, or give --mirror or --no-mirror",
                         rms[1], rms[0]);
    return true;
}

/* Fisher's F test. With two more parameters, its tail is a power of the ratio of the squared residuals. */
static bool fits_clearly_better(const Marks *marks, const Frame *skewed, const Frame *even)
{
    const double before = rms_residual(marks, even), after = rms_residual(marks, skewed);
    return marks->count > 3 && before > LEAST_RESIDUAL &&
           pow(after / before, 2 * ((double)marks->count - 3)) < BY_CHANCE;
}

static bool choose_frame(const Marks *marks, const Request *request, Frame *frame, ScError *error)
{
    if (request->skew == CHOICE_YES) {
        return frame_fit_skewed(marks->items, marks->count, frame, error) &&
               (request->mirror == CHOICE_DETECT || frame->mirror == (request->mirror == CHOICE_YES) ||
                error_set(error, SC_REFUSED, "the marks show that the frame is %smirrored",
                          frame->mirror ? "" : "not "));
    }
    if (!choose_even_frame(marks, request, frame, error))
        return false;
    Frame skewed;
    ScError too_narrow;
    if (request->skew == CHOICE_DETECT && !request->unscaled &&
        frame_fit_skewed(marks->items, marks->count, &skewed, &too_narrow) && skewed.mirror == frame->mirror &&
        fits_clearly_better(marks, &skewed, frame)) {
        printf("# with one scale and no skew, the residuals would be %.3f mm root mean square\n",
               rms_residual(marks, frame));
        *frame = skewed;
    }
    return true;
}

/* A scanner may have any unit, which the scale then converts. But a unit that the file gives must fit. */
static bool check_scale(const Marks *marks, const Request *request, const Frame *frame, ScError *error)
{
    const double *units = marks->units, *given = request->marks.units;
    if (units[SIDE_SCANNER] != 1 || units[SIDE_MACHINE] != 1)
        printf("# units of the file: %g mm for the scanner, %g mm for the machine; the frame is for scans in mm\n",
               units[SIDE_SCANNER], units[SIDE_MACHINE]);
    if ((frame->scale < ODD_SCALE && frame->scale > 1 / ODD_SCALE) ||
        (given[SIDE_SCANNER] > 0 && given[SIDE_MACHINE] > 0))
        return true;
    if (units[SIDE_SCANNER] != 1 || (units[SIDE_MACHINE] != 1 && given[SIDE_SCANNER] == 0))
        return error_set(
            error, SC_REFUSED,
            "the scale comes out as %.4g, so the units are in doubt: give both --scanner-units and --machine-units",
            frame->scale);
    (void)fprintf(stderr,
                  "scancut: warning: the scale is %.4g; unless the scans come in the unit of these marks, give "
                  "--scanner-units and --machine-units\n",
                  frame->scale);
    return true;
}

static void print_residuals(const Marks *marks, const Frame *frame)
{
    double largest;
    const size_t worst = worst_mark(marks, frame, &largest);
    printf("# mark   machine x   machine y  residual x  residual y\n");
    for (size_t i = 0; i < marks->count; i++) {
        const ScPoint residual = frame_residual(frame, &marks->items[i]);
        printf("# %4zu %11.3f %11.3f %11.3f %11.3f\n", i + 1, marks->items[i].machine.x, marks->items[i].machine.y,
               residual.x, residual.y);
    }
    printf("# residuals: %.3f mm root mean square, %.3f mm at most (mark %zu)\n", rms_residual(marks, frame), largest,
           worst + 1);
    if (marks->count == (frame->scale_y > 0 ? 3 : 2))
        (void)fprintf(stderr, "scancut: warning: with %s marks, the residuals cannot show a mistake\n",
                      marks->count == 2 ? "two" : "three");
}

/* A scanner's own frame has every key, since it takes those that it lacks from the machine's. */
static void print_frame(const Frame *frame, const char *scanner)
{
    if (scanner)
        scanner_entry_print(scanner);
    else
        printf("machine:\n");
    const char *indent = scanner ? "      " : "    ";
    printf("%sframe:\n%smirror: %s\n%sscale: %.9f\n", indent + 2, indent, frame->mirror ? "true" : "false", indent,
           frame->scale);
    if (scanner || frame->scale_y > 0)
        printf("%sscale_y: %.9f\n%sskew: %.7f\n", indent, frame->scale_y, indent, frame->skew);
    printf("%srotation: %.7f\n%sshift_x: %.4f\n%sshift_y: %.4f\n", indent, frame->rotation, indent, frame->shift_x,
           indent, frame->shift_y);
}

static bool report(const Marks *marks, const Frame *frame, const Request *request, ScError *error)
{
    print_residuals(marks, frame);
    double largest;
    const size_t worst = worst_mark(marks, frame, &largest);
    if (request->max_residual > 0 && largest > request->max_residual)
        return error_set(error, SC_REFUSED, "mark %zu is %.3f mm off, more than %g mm", worst + 1, largest,
                         request->max_residual);
    print_frame(frame, request->scanner);
    return true;
}

static bool set_decimal(DecimalMark *decimal, ScError *error)
{
    int index = DECIMAL_DETECT;
    const bool known = name_choose(decimal_mark_names, optarg, &index, error);
    *decimal = (DecimalMark)index;
    return known || error_within(error, "--decimal");
}

static bool set_option(Request *request, int option, ScError *error)
{
    switch (option) {
    case 'm':
    case 'M':
        request->mirror = option == 'm' ? CHOICE_YES : CHOICE_NO;
        return true;
    case 'k':
    case 'K':
        request->skew = option == 'k' ? CHOICE_YES : CHOICE_NO;
        return true;
    case 'S':
        request->unscaled = true;
        return true;
    case 'c':
    case 'C':
        request->marks.columns[option == 'c' ? SIDE_SCANNER : SIDE_MACHINE] = optarg;
        return true;
    case 'u':
        return unit_from_flag("--scanner-units", optarg, &request->marks.units[SIDE_SCANNER], error);
    case 'U':
        return unit_from_flag("--machine-units", optarg, &request->marks.units[SIDE_MACHINE], error);
    case 'd':
        return set_decimal(&request->marks.decimal, error);
    case 'n':
        request->scanner = optarg;
        return scanner_name_check(optarg, error);
    default:
        return command_positive("--max-residual", optarg, &request->max_residual, error);
    }
}

static ExitStatus read_arguments(int argc, char **argv, Request *request)
{
    static const struct option options[] = {
        {"mirror", no_argument, NULL, 'm'},
        {"no-mirror", no_argument, NULL, 'M'},
        {"skew", no_argument, NULL, 'k'},
        {"no-skew", no_argument, NULL, 'K'},
        {"no-scale", no_argument, NULL, 'S'},
        {"max-residual", required_argument, NULL, 'r'},
        {"scanner-columns", required_argument, NULL, 'c'},
        {"machine-columns", required_argument, NULL, 'C'},
        {"scanner-units", required_argument, NULL, 'u'},
        {"machine-units", required_argument, NULL, 'U'},
        {"decimal", required_argument, NULL, 'd'},
        {"scanner", required_argument, NULL, 'n'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        ScError error;
        if (option == '?' || option == ':')
            return command_bad_option(&command_calibrate, option, argv);
        if (!set_option(request, option, &error))
            return command_misuse(&command_calibrate, "%s", error.message);
    }
    if (request->unscaled && request->skew == CHOICE_YES)
        return command_misuse(&command_calibrate, "give --no-scale or --skew, not both");
    return argc - optind == 1 ? EXIT_OK
                              : command_misuse(&command_calibrate, "give one file of marks, or - for standard input");
}

static ExitStatus run(int argc, char **argv)
{
    Request request = {0};
    if (read_arguments(argc, argv, &request) != EXIT_OK)
        return EXIT_USAGE;
    Marks marks = {0};
    Frame frame;
    ScError error;
    const bool ok = read_marks(argv[optind], &request.marks, &marks, &error) &&
                    choose_frame(&marks, &request, &frame, &error) && check_scale(&marks, &request, &frame, &error) &&
                    report(&marks, &frame, &request, &error);
    free(marks.items);
    return ok ? EXIT_OK : command_report(&error);
}

const Command command_calibrate = {
    .name = "calibrate",
    .summary = "compute the machine frame from marks that scanner and machine both measured",
    .help = "Usage: scancut calibrate FILE [OPTION]...\n"
            "Prints the least-squares frame as settings, with each mark's residual.\n"
            "\n"
            "FILE has a row for each mark: scanner x, scanner y, machine x, machine y.\n"
            "Under a header with those names they may come in any order, among other columns.\n"
            "Take six or more marks, spread over the table. - is standard input.\n"
            "\n"
            "  --mirror, --no-mirror    (default: as the marks show)\n"
            "  --skew, --no-skew        two scales and a skew, or one scale (default: as the marks show)\n"
            "  --no-scale               keep the scale at 1\n"
            "  --max-residual MM        fail if a mark is farther off\n"
            "  --scanner NAME           print the frame as that scanner's own\n"
            "  --scanner-columns X,Y, --machine-columns X,Y\n"
            "                           by name, or by number from 1 (default: by the header)\n"
            "  --scanner-units UNIT, --machine-units UNIT\n"
            "                           mm, cm, m, um, inch, or millimetres per unit (default: the file's, or mm)\n"
            "  --decimal MARK           point or comma (default: detected)\n",
    .run = run,
};
