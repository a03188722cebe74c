#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "adapters/sources/wire/packed.h"
#include "adapters/sources/wire/receipt.h"
#include "adapters/sources/wire/split.h"
#include "adapters/sources/zmq/endpoint.h"
#include "adapters/text/utf8.h"
#include "core/base/array.h"

static const ScPoint points[] = {{0, 0}, {1, 0.1}, {2, -1e6}, {3, 3}, {4, 1e-300}, {5, 5}, {6, 6}};
static const size_t marks[] = {0, 3, 6};
static ScContour contours[] = {
    {points, 7, SC_CLOSURE_CLOSED, marks, 3},
    {NULL, 0, SC_CLOSURE_DETECT, NULL, 0},
    {points, 4, SC_CLOSURE_OPEN, marks, 2},
};
static const Scan sample = {"head", "Größe 1", "steel", 0.25, .contours = {contours, 3, 3}};

static void assert_is_sample(const Scan *scan)
{
    assert_string_equal(scan->scanner, sample.scanner);
    assert_string_equal(scan->id, sample.id);
    assert_string_equal(scan->material, sample.material);
    assert_true(scan->tolerance == sample.tolerance);
    assert_int_equal(scan->contours.count, COUNT_OF(contours));
    for (size_t i = 0; i < COUNT_OF(contours); i++) {
        const ScContour *contour = &scan->contours.items[i];
        assert_int_equal(contour->count, contours[i].count);
        assert_int_equal(contour->closure, contours[i].closure);
        assert_int_equal(contour->marked_count, contours[i].marked_count);
        assert_memory_equal(contour->points, points, contour->count * sizeof *points);
        assert_memory_equal(contour->marked, marks, contour->marked_count * sizeof *marks);
    }
}

static void a_scan_survives_being_split_into_parts_of_any_size(void **state)
{
    (void)state;
    for (size_t size = 0; size <= scan_point_count(&sample) + 1; size++) {
        ScanSplit split = {.scan = &sample, .part_points = size};
        ScanJoin join = {0};
        while (!scan_split_is_done(&split)) {
            Buffer bytes = {0};
            ScanPart part;
            ScError error;
            assert_true(scan_split_next(&split, &bytes, &error));
            assert_true(scan_part_decode(bytes.items, bytes.count, &part, &error));
            assert_int_equal(part.more, !scan_split_is_done(&split));
            assert_true(size == 0 || scan_point_count(&part.scan) <= size);
            assert_true(scan_join(&join, &part, &error));
            scan_free(&part.scan);
            buffer_free(&bytes);
        }
        assert_is_sample(&join.whole.scan);
        scan_free(&join.whole.scan);
    }
}

/* Splits, sends, stores and joins it, and reads the result back. Gives the number of parts. */
static uint32_t pass_through(const Scan *scan, size_t part_points, Scan *copy)
{
    ScanSplit split = {.scan = scan, .part_points = part_points};
    Packer packer;
    Buffer stored = {0};
    Digest whole;
    ScError error;
    assert_true(digests_start(&error));
    packer_start(&packer, scan->raw.bytes.count);
    while (!scan_split_is_done(&split)) {
        Buffer bytes = {0};
        PackedScan packed = {0};
        ScanPart part;
        assert_true(scan_split_next(&split, &bytes, &error));
        assert_true(scan_part_decode(bytes.items, bytes.count, &part, &error));
        assert_true(scan_part_pack(&part, &packed, &error));
        assert_true(packer_add(&packer, wire_bytes_of(&packed.bytes), packed.raw_size, &error));
        for (WireBytes rest = wire_bytes_of(&packed.frames), frame; frames_next(&rest, &frame);) {
            assert_true(!packer.reads_raw_input || packer_read_frame(&packer, frame, &error));
            assert_true(frame_append(&stored, frame));
        }
        scan_free(&part.scan);
        packed_scan_free(&packed);
        buffer_free(&bytes);
    }
    assert_true(packer_finish(&packer, &error));
    assert_true(scan_part_digest(&(ScanPart){.scan = *scan}, &whole, &error));
    assert_int_equal(memcmp(&whole, &packer.whole.digest, sizeof whole) == 0, scan->raw.bytes.count <= SCAN_MAX_BYTES);
    assert_int_equal(packer.whole.raw_size, scan->raw.bytes.count);
    buffer_append(&stored, packer.whole.bytes.items, packer.whole.bytes.count);
    assert_true(scan_decode(stored.items, stored.count, copy, &error));
    buffer_free(&stored);
    packer_free(&packer);
    return split.number;
}

static void what_is_known_of_a_contour_survives_parts(void **state)
{
    (void)state;
    size_t declined[] = {1, 3};
    ContourFacts facts[] = {{.circle = true}, {0}, {.exact = true, .no_corner = {declined, 2, 2}}};
    Scan scan = sample, copy;
    scan.facts = (ScanFacts){facts, 3, 3};
    assert_int_equal(pass_through(&scan, 3, &copy), 4);
    assert_is_sample(&copy);
    assert_true(scan_facts(&copy, 0)->circle && !scan_facts(&copy, 0)->exact && scan_facts(&copy, 2)->exact);
    assert_int_equal(scan_facts(&copy, 2)->no_corner.count, 2);
    assert_memory_equal(scan_facts(&copy, 2)->no_corner.items, declined, sizeof declined);
    scan_free(&copy);
}

static void a_large_raster_goes_in_whole_rows(void **state)
{
    (void)state;
    Scan scan = {.id = "x", .raw = {.kind = RAW_RASTER, .columns = 999, .pitch_x = 0.1, .pitch_y = 0.2}}, copy;
    for (uint16_t y = 0; scan.raw.bytes.count <= SCAN_MAX_BYTES; y++) {
        uint16_t row[999] = {y, [998] = y};
        buffer_append(&scan.raw.bytes, row, sizeof row);
    }
    buffer_printf(&scan.raw.options, "level=3\nunseen=hole\n");
    assert_int_equal(pass_through(&scan, 0, &copy), SCAN_MAX_BYTES / SPLIT_RAW_BYTES + 1);
    assert_true(copy.raw.kind == RAW_RASTER && copy.raw.columns == 999 && copy.raw.pitch_y == 0.2);
    assert_string_equal(copy.raw.options.items, scan.raw.options.items);
    assert_int_equal(copy.raw.bytes.count, scan.raw.bytes.count);
    assert_memory_equal(copy.raw.bytes.items, scan.raw.bytes.items, scan.raw.bytes.count);
    scan_free(&copy);
    scan_free(&scan);
}

static void a_flood_of_unknown_fields_is_skipped(void **state)
{
    (void)state;
    Buffer bytes = {0};
    buffer_append(&bytes, "\x12\x01x", 3);
    for (int i = 0; i < 2000000; i++)
        buffer_append(&bytes, "\x78\x01", 2);
    ScanPart part;
    ScError error;
    assert_true(scan_part_decode(bytes.items, bytes.count, &part, &error));
    assert_string_equal(part.scan.id, "x");
    buffer_free(&bytes);
}

static void the_largest_scan_fits_and_one_more_point_does_not(void **state)
{
    (void)state;
    ScPoint *many = calloc(SC_MAX_POINTS + 1, sizeof *many);
    size_t *all = calloc(SC_MAX_POINTS, sizeof *all);
    for (size_t i = 0; all && i < SC_MAX_POINTS; i++)
        all[i] = i;
    for (size_t extra = 0; extra <= 1; extra++) {
        ScContour contour = {many, SC_MAX_POINTS + extra, SC_CLOSURE_OPEN, all, SC_MAX_POINTS};
        Buffer bytes = {0};
        Scan scan;
        ScError error;
        assert_true(scan_part_encode(&(ScanPart){.scan = {.id = "x", .contours = {&contour, 1, 1}}}, &bytes, &error));
        assert_int_equal(scan_decode(bytes.items, bytes.count, &scan, &error), extra == 0);
        assert_true(extra == 0 || strstr(error.message, "2000001 points; the limit is 2000000"));
        scan_free(&scan);
        buffer_free(&bytes);
    }
    free(all);
    free(many);
}

static void the_longest_receipt_fits_and_is_valid_text(void **state)
{
    (void)state;
    Receipt receipt = {.part = UINT32_MAX, .answer = ANSWER_BUSY, .job = INT64_MAX}, read;
    memset(receipt.id, 'i', sizeof receipt.id - 1);
    memset(receipt.reason, 0xff, sizeof receipt.reason - 1);
    uint8_t bytes[RECEIPT_MAX_BYTES];
    const size_t size = receipt_encode(&receipt, bytes);
    assert_in_range(size, sizeof receipt.reason, sizeof bytes);
    assert_null(memchr(bytes + size - 100, 0xff, 90));
    assert_true(receipt_decode(bytes, size, &read));
    assert_int_equal(read.job, INT64_MAX);
}

static void only_well_formed_text_is_printable(void **state)
{
    (void)state;
    const char *const good[] = {"", "a b", "\xc2\xa0", "\xe2\x82\xac", "\xf4\x8f\xbf\xbf"};
    const char *const bad[] = {"\t",       "\x7f",         "\x80",         "\xc0\xaf",        "\xc2\x9b",
                               "\xe2\x82", "\xe0\x80\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80"};
    for (size_t i = 0; i < COUNT_OF(good); i++)
        assert_true(utf8_is_printable(good[i], strlen(good[i])));
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(utf8_is_printable(bad[i], strlen(bad[i])));
    char cut[5];
    utf8_copy_printable(cut, sizeof cut, "a\n\xe2\x82\xac");
    assert_string_equal(cut, "a?");
}

static void only_loopback_counts_as_local(void **state)
{
    (void)state;
    const char *const local[] = {"tcp://127.0.0.1:1", "tcp://127.9.9.9:1", "tcp://[::1]:1", "ipc:///run/scans"};
    const char *const open[] = {"tcp://*:1", "tcp://0.0.0.0:1", "tcp://eth0:1", "tcp://127.0.0.1.example:1",
                                "tcp://127.0.0.1:1;scanner.example:1"};
    for (size_t i = 0; i < COUNT_OF(local); i++)
        assert_true(endpoint_is_local(local[i]));
    for (size_t i = 0; i < COUNT_OF(open); i++)
        assert_false(endpoint_is_local(open[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scan_survives_being_split_into_parts_of_any_size),
        cmocka_unit_test(what_is_known_of_a_contour_survives_parts),
        cmocka_unit_test(a_large_raster_goes_in_whole_rows),
        cmocka_unit_test(a_flood_of_unknown_fields_is_skipped),
        cmocka_unit_test(the_largest_scan_fits_and_one_more_point_does_not),
        cmocka_unit_test(the_longest_receipt_fits_and_is_valid_text),
        cmocka_unit_test(only_well_formed_text_is_printable),
        cmocka_unit_test(only_loopback_counts_as_local),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
