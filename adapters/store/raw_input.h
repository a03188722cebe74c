/* Private to the store: the frames of a scan's raw input. They are written once, as they arrive, under the scan's name.
 * So its last part costs no more than any other, and a job shares them with its re-sends. */
#ifndef ADAPTERS_STORE_RAW_INPUT_H
#define ADAPTERS_STORE_RAW_INPUT_H

#include "adapters/sources/wire/packed.h"
#include "adapters/store/transaction.h"

#define DIGEST(digest) BLOB((digest).bytes, DIGEST_SIZE)

/* By which the store knows a scan. */
Digest scan_name_of(const char *scanner, const char *id);

void raw_input_add(Transaction *transaction, const Digest *name, uint32_t part, const Buffer *frames);

/* Gives the packer that part: its message, and its frames if the packer reads them. */
void raw_input_join_part(Transaction *transaction, const Digest *name, uint32_t part, WireBytes message,
                         Packer *packer);

/* Appends the job's frames to its stored Scan message. */
void raw_input_append(Transaction *transaction, const Job *job, Buffer *message);

/* Call it when a job has been deleted. The frames stay if another job has the same scan. */
void raw_input_release(Transaction *transaction, const Job *deleted);

#endif
