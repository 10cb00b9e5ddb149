/* Names as small numbers. A spec and the traces checked against it share one table. */
#ifndef BASE_SYMBOLS_H
#define BASE_SYMBOLS_H

#include <stddef.h>
#include <stdint.h>

/* Dense, from 1. */
typedef uint32_t symbol;
#define NO_SYMBOL ((symbol)0)

struct symbols;

struct symbols *symbols_create(void);
void symbols_destroy(struct symbols *symbols);

symbol symbols_intern_bytes(struct symbols *symbols, const char *name, size_t length);
symbol symbols_intern(struct symbols *symbols, const char *name);

/* NO_SYMBOL for a name that has not been interned. */
symbol symbols_find(const struct symbols *symbols, const char *name, size_t length);

/* Valid as long as the table; "" for NO_SYMBOL. */
const char *symbols_name(const struct symbols *symbols, symbol name);

/* One more than the largest symbol. */
size_t symbols_count(const struct symbols *symbols);

#endif
