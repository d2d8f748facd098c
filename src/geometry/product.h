/* Exact comparison of products, which is how fractions are compared without rounding. */
#ifndef GEOMETRY_PRODUCT_H
#define GEOMETRY_PRODUCT_H

#include "base/numbers.h"

/* Of three factors, none negative. */
typedef struct {
    Int128 a, b, c;
} Product;

enum { PRODUCT_MOST_FACTORS = 5 };

/* -1, 0 or 1, for up to that many factors on each side. */
int product_compare_many(const Int128 *left, const Int128 *right, int count);

int product_compare_large(const Product *left, const Product *right);

/* -1, 0 or 1. */
static inline int product_compare(Product left, Product right)
{
    if ((left.a | left.b | left.c | right.a | right.b | right.c) >> 21)
        return product_compare_large(&left, &right);
    return COMPARE((int64_t)left.a * (int64_t)left.b * (int64_t)left.c,
                   (int64_t)right.a * (int64_t)right.b * (int64_t)right.c);
}

#endif
