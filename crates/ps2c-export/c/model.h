/* A time series model, exported by ps2c. It is C99 and C++, and uses no heap. Its functions are
 * listed under "The interface".
 *
 * Each source file that includes it gets its own copy of the tables and of the working memory. To
 * share one, define PS2C_IMPLEMENTATION before including it in one file, and PS2C_EXTERN in the others. */
#if defined PS2C_MODEL_H && PS2C_MODEL_H + 0 != @fingerprint
#error "another model with the prefix ps2c_ is included already; export each with its own --prefix"
#elif !defined PS2C_MODEL_H
#define PS2C_MODEL_H @fingerprint

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* @constants */

/* @interface */

#if defined PS2C_IMPLEMENTATION || !defined PS2C_EXTERN

#if defined __FAST_MATH__ || __FINITE_MATH_ONLY__ + 0 > 0 || defined _M_FP_FAST
#error "-ffast-math, -ffinite-math-only and -Ofast hide NaN from the model; compile this file without them"
#endif

/* @kinds */

/* @tables */

/* @code */

#endif
#endif
