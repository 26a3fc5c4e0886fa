/*
 * Cooper: quantifier elimination, congruence closure and satisfiability for model checkers.
 *
 * - Text is UTF-8 and ends with NUL.
 * - A returned string belongs to the caller and comes from malloc: release it with free() or cooper_free().
 * - A failure returns NULL or a negative code; cooper_last_error() then gives the message.
 * - Any thread may call any function. A handle serves one thread at a time, and stays usable after an error.
 * - The library never prints, exits or unwinds, and installs no signal handler.
 */

#ifndef COOPER_H
#define COOPER_H

/* Generated from src/ffi by `make header`. */

/**
 * The call succeeded.
 */
#define COOPER_OK 0

/**
 * The input is not well formed.
 */
#define COOPER_ERR_SYNTAX -1

/**
 * A term has the wrong sort, or a symbol the wrong number of arguments.
 */
#define COOPER_ERR_SORT -2

/**
 * The input is outside what the library decides.
 */
#define COOPER_ERR_UNSUPPORTED -3

/**
 * A limit on time, memory or size was reached.
 */
#define COOPER_ERR_LIMIT -4

/**
 * cooper_interrupt() stopped the call.
 */
#define COOPER_ERR_INTERRUPTED -5

/**
 * An argument is NULL, a foreign id, or an unknown option.
 */
#define COOPER_ERR_ARGUMENT -6

/**
 * A bug in the library.
 */
#define COOPER_ERR_INTERNAL -7

/**
 * There is a model.
 */
#define COOPER_SAT 1

/**
 * There is no model.
 */
#define COOPER_UNSAT 0

/**
 * Declarations, definitions, assertions and options that last from call to call.
 */
typedef struct cooper_ctx cooper_ctx;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Releases a string or an array that the library returned, as free() does. NULL is allowed.
 */
void cooper_free(void *result);

/**
 * The message of this thread's last call, or "" if it succeeded. Valid until the thread's next call.
 */
const char *cooper_last_error(void);

/**
 * The code of this thread's last call: COOPER_OK or a COOPER_ERR code.
 */
int cooper_last_error_code(void);

/**
 * The library's version, as "major.minor.patch". The string is static.
 */
const char *cooper_version(void);

/**
 * A new, empty context. Release it with cooper_ctx_free().
 */
cooper_ctx *cooper_ctx_new(void);

/**
 * Releases a context. NULL is allowed. The last error stays as it is.
 */
void cooper_ctx_free(cooper_ctx *ctx);

/**
 * Makes the call in progress on `ctx` fail with COOPER_ERR_INTERRUPTED; later calls are not affected.
 * It may be called from another thread or from a signal handler. NULL is allowed.
 */
void cooper_interrupt(cooper_ctx *ctx);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COOPER_H */
