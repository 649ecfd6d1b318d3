/* SPDX-License-Identifier: Apache-2.0
 *
 * The covariance C as log(W C W'). Mirrors reducers/tangent_space.py.
 */
#include "emg_stages.h"

/* Jacobi's method needs about six. The limit bounds the time of a decision. */
#define MOST_SWEEPS 16
#define ROOT_OF_TWO REAL(1.4142135623730951)

static void rotate(emg_real *a, emg_real *b, int count, int stride, emg_real cosine, emg_real sine)
{
    for (int i = 0; i < count * stride; i += stride) {
        const emg_real x = a[i], y = b[i];
        a[i] = cosine * x - sine * y;
        b[i] = sine * x + cosine * y;
    }
}

/* Leaves the eigenvalues on the diagonal of `a`, and the eigenvectors in the rows of `axes`. */
static void diagonalise(emg_real *a, emg_real *axes, int n)
{
    for (int i = 0; i < n * n; i++) axes[i] = i % (n + 1) == 0 ? 1 : 0;
    bool turned = true;
    for (int sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
        turned = false;
        for (int p = 0; p < n; p++) {
            for (int q = p + 1; q < n; q++) {
                const emg_real off = a[p * n + q], first = a[p * n + p], second = a[q * n + q];
                if (!(ABS(off) > EPSILON * SQRT(ABS(first)) * SQRT(ABS(second)))) continue;
                const emg_real ratio = (second - first) / (2 * off);
                const emg_real tangent = (ratio < 0 ? -1 : 1) / (ABS(ratio) + SQRT(1 + square(ratio)));
                const emg_real cosine = 1 / SQRT(1 + square(tangent)), sine = tangent * cosine;
                rotate(a + p * n, a + q * n, n, 1, cosine, sine);
                rotate(a + p, a + q, n, n, cosine, sine);
                rotate(axes + p * n, axes + q * n, n, 1, cosine, sine);
                a[p * n + q] = a[q * n + p] = 0;
                turned = true;
            }
        }
    }
}

static void unpack_with_ridge(emg_real *matrix, const emg_real *triangle, int n, emg_real ridge)
{
    emg_real trace = 0;
    for (int i = 0; i < n; i++) {
        trace += *triangle;
        for (int j = i; j < n; j++) matrix[i * n + j] = matrix[j * n + i] = *triangle++;
    }
    for (int i = 0; i < n; i++) matrix[i * n + i] += trace * ridge / REAL(n);
}

/* The features as the model takes them. */
const emg_real *emg_reduce(emg_decoder *d)
{
    const emg_tangent_table *t = &d->model->tangent;
    const int n = d->model->channels, kept = t->components, entries = n * (n + 1) / 2;
    if (!kept) return d->features;
    emg_real *matrix = d->scratch, *half = matrix + n * n, *axes = half + n * n, *out = d->reduced;
    unpack_with_ridge(matrix, d->features + t->first, n, t->ridge);
    for (int i = 0; i < kept; i++) {
        for (int j = 0; j < n; j++) half[i * n + j] = dot(t->whitener + i * n, matrix + j * n, n);
    }
    for (int i = 0; i < kept; i++) {
        for (int j = i; j < kept; j++) {
            matrix[i * kept + j] = matrix[j * kept + i] = dot(half + i * n, t->whitener + j * n, n);
        }
    }
    diagonalise(matrix, axes, kept);
    emg_real *logs = half;
    for (int k = 0; k < kept; k++) logs[k] = LOG(most(matrix[k * kept + k], TINY));
    for (int i = 0; i < kept; i++) {
        for (int j = i; j < kept; j++) {
            emg_real sum = 0;
            for (int k = 0; k < kept; k++) sum += axes[k * kept + i] * logs[k] * axes[k * kept + j];
            *out++ = i == j ? sum : ROOT_OF_TWO * sum;
        }
    }
    for (int i = 0; i < d->model->features.columns; i++) {
        if (i < t->first || i >= t->first + entries) *out++ = d->features[i];
    }
    return d->reduced;
}
