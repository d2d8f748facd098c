#include "geometry/product.h"

enum { LIMBS = 2 * PRODUCT_MOST_FACTORS };

typedef struct {
    uint64_t limbs[LIMBS]; /* lowest first */
} Wide;

static Wide wide_times(Wide value, Uint128 factor)
{
    Wide result = {{0}};
    for (int half = 0; half < 2; half++) {
        Uint128 carry = 0;
        for (int i = half; i < LIMBS; i++) {
            carry += (Uint128)value.limbs[i - half] * (uint64_t)(factor >> 64 * half);
            carry += result.limbs[i];
            result.limbs[i] = (uint64_t)carry;
            carry >>= 64;
        }
    }
    return result;
}

static Wide exactly(const Int128 *factors, int count)
{
    Wide product = {{(uint64_t)factors[0], (uint64_t)(factors[0] >> 64)}};
    for (int i = 1; i < count; i++)
        product = wide_times(product, (Uint128)factors[i]);
    return product;
}

static double roughly(const Int128 *factors, int count)
{
    double product = 1;
    for (int i = 0; i < count; i++)
        product *= int128_to_double(factors[i]);
    return product;
}

int product_compare_many(const Int128 *left, const Int128 *right, int count)
{
    /* Nine roundings on each side cannot bridge this margin. */
    const double margin = 1 + 1e-14;
    double rough_left = roughly(left, count);
    double rough_right = roughly(right, count);
    if (rough_left > rough_right * margin || rough_right > rough_left * margin)
        return COMPARE(rough_left, rough_right);
    Wide a = exactly(left, count);
    Wide b = exactly(right, count);
    int top = LIMBS - 1;
    while (top > 0 && a.limbs[top] == b.limbs[top])
        top--;
    return COMPARE(a.limbs[top], b.limbs[top]);
}

int product_compare_large(const Product *left, const Product *right)
{
    return product_compare_many((Int128[]){left->a, left->b, left->c},
                                (Int128[]){right->a, right->b, right->c}, 3);
}
