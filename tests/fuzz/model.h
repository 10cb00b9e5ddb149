/* What the Circus and LaTeX fuzzers share. */
#ifndef TESTS_FUZZ_MODEL_H
#define TESTS_FUZZ_MODEL_H

#include "fuzz/fuzz.h"
#include "syntax/parser.h"

/* Parses and checks the input. Aborts on an error without a place, or a printing that differs. */
void fuzz_model(const uint8_t *data, size_t size, enum notation notation);

#endif
