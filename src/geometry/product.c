#include "geometry/product.h"

enum { LIMBS = 6 };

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

static Wide exactly(const Product *product)
{
    Wide a = {{(uint64_t)product->a, (uint64_t)(product->a >> 64)}};
    return wide_times(wide_times(a, (Uint128)product->b), (Uint128)product->c);
}

static double roughly(const Product *product)
{
    return int128_to_double(product->a) * int128_to_double(product->b) *
           int128_to_double(product->c);
}

int product_compare_large(const Product *left, const Product *right)
{
    /* Five roundings on each side cannot bridge this margin. */
    const double margin = 1 + 1e-14;
    double rough_left = roughly(left);
    double rough_right = roughly(right);
    if (rough_left > rough_right * margin || rough_right > rough_left * margin)
        return COMPARE(rough_left, rough_right);
    Wide a = exactly(left);
    Wide b = exactly(right);
    int top = LIMBS - 1;
    while (top > 0 && a.limbs[top] == b.limbs[top])
        top--;
    return COMPARE(a.limbs[top], b.limbs[top]);
}
