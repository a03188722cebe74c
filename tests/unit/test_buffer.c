/* Buffers that live in files. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "adapters/text/buffer.h"

static void a_large_buffer_moves_to_a_file_with_its_content(void **state)
{
    (void)state;
    Buffer buffer = {0};
    ScError error;
    buffer_printf(&buffer, "kept");
    assert_true(buffer_reserve(&buffer, BUFFER_MOST_IN_MEMORY, &error));
    buffer_printf(&buffer, " and added");
    assert_true(buffer.mapped);
    assert_string_equal(buffer.items, "kept and added");
    buffer_free(&buffer);
}

static void a_folder_that_takes_no_file_is_named(void **state)
{
    (void)state;
    Buffer buffer = {0};
    ScError error;
    assert_int_equal(setenv("TMPDIR", "/no/such/folder", 1), 0);
    assert_false(buffer_reserve(&buffer, BUFFER_MOST_IN_MEMORY, &error));
    assert_int_equal(unsetenv("TMPDIR"), 0);
    assert_true(buffer.failed);
    assert_non_null(strstr(error.message, "272 MiB in /no/such/folder"));
}

static void a_mapped_file_ends_with_a_nul_and_is_never_changed(void **state)
{
    (void)state;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    FILE *file = tmpfile();
    assert_int_equal(fprintf(file, "%*s", (int)page, "end"), page);
    assert_int_equal(fflush(file), 0);
    Buffer buffer = {0};
    assert_true(buffer_map_file(&buffer, fileno(file), page));
    assert_string_equal(buffer.items + page - 3, "end");
    buffer.items[0] = '!';
    buffer_printf(&buffer, "less");
    assert_string_equal(buffer.items + page - 3, "endless");
    buffer_free(&buffer);
    assert_int_equal(fseek(file, 0, SEEK_SET), 0);
    assert_int_equal(fgetc(file), ' ');
    assert_int_equal(fclose(file), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_buffer_moves_to_a_file_with_its_content),
        cmocka_unit_test(a_folder_that_takes_no_file_is_named),
        cmocka_unit_test(a_mapped_file_ends_with_a_nul_and_is_never_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
