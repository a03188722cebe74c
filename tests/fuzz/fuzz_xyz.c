/* Any text with rows of three numbers as a plain cloud. Through the table of sources, only millions of rows get here.
 */
#include <string.h>

#include "adapters/sources/clouds/xyz.h"
#include "adapters/sources/heights/matrix.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer bytes = {0};
    CloudRecords records = {0};
    Matrix matrix;
    ScError error;
    buffer_append(&bytes, data, size);
    if (matrix_find(bytes.items, 3, &matrix) && !matrix.x_axis) {
        if (xyz_read(&(SourceFile){"", bytes.items, size}, &records, &error))
            require(records.count > 0 && records.count <= size / 2);
        else
            require(error.message[0] && !strpbrk(error.message, "\r\n\x1b"));
    }
    buffer_free(&records.storage);
    buffer_free(&bytes);
    return 0;
}
