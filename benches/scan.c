/* The paper's baseline: an exact correlation of two arrays, in one vectorised pass. */

#include <math.h>
#include <stddef.h>

double correlation(const double *a, const double *b, size_t n)
{
    /* Shifting by the first values costs no memory traffic, and keeps the sums from cancelling. */
    const double a0 = a[0], b0 = b[0];
    double sa = 0, sb = 0, saa = 0, sbb = 0, sab = 0;

#pragma omp simd reduction(+ : sa, sb, saa, sbb, sab)
    for (size_t i = 0; i < n; i++) {
        const double x = a[i] - a0, y = b[i] - b0;
        sa += x;
        sb += y;
        saa += x * x;
        sbb += y * y;
        sab += x * y;
    }
    return (sab - sa * sb / n) / sqrt((saa - sa * sa / n) * (sbb - sb * sb / n));
}
