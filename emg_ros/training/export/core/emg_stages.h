/* SPDX-License-Identifier: Apache-2.0
 *
 * What the stages offer each other. Programs include emg_core.h instead.
 */
#ifndef EMG_STAGES_H
#define EMG_STAGES_H

#include <string.h>

#include "emg_constants.h"
#include "emg_core.h"
#include "emg_numbers.h"

/* Larger values count as infinite, since sums of their squares would overflow. */
#define LARGEST_SAMPLE REAL(1e15)

typedef enum { NO_WINDOW, EMPTY_WINDOW, FULL_WINDOW } emg_window;

typedef struct {
    emg_real probability[EMG_MAX_CLASSES], distance[EMG_MAX_CLASSES];
} emg_assessment;

typedef struct {
    const emg_real *features;
    emg_real level, leniency;
} emg_observation;

typedef struct {
    emg_status status;
    int best;
    int last_candidate; /* the highest class that the window could be, or EMG_NONE */
    emg_real confidence, tolerance, wariness, novelties[EMG_MAX_CLASSES];
} emg_verdict;

void emg_filter_step(emg_decoder *d);
void emg_gaps_note(emg_decoder *d, const float *sample);
bool emg_gaps_mend(emg_decoder *d);
bool emg_quality_missing(const emg_decoder *d, uint8_t *quality);
void emg_quality_judge(emg_decoder *d, uint8_t *quality);
void emg_mains_watch(emg_decoder *d, uint8_t *quality);
void emg_mains_clean(emg_decoder *d, emg_basis *basis, emg_real *rows, int length);
void emg_neighbours_reset(emg_decoder *d);
void emg_neighbours_judge(emg_decoder *d, int length, uint8_t *quality);
size_t emg_neighbours_scratch(const emg_model *m);
emg_window emg_windows_push(emg_decoder *d, const float *sample, uint8_t *quality);
void emg_features(emg_decoder *d);
const emg_real *emg_reduce(emg_decoder *d);
void emg_gaussian_assess(emg_decoder *d, const emg_real *features, emg_assessment *out);
void emg_pls_assess(emg_decoder *d, const emg_real *features, emg_assessment *out);
void emg_runner_up_interrupt(emg_decoder *d);
void emg_runner_up_judge(emg_decoder *d, const emg_observation *window, emg_verdict *verdict);
void emg_threshold_judge(emg_decoder *d, const emg_observation *window, emg_verdict *verdict);
void emg_classify(emg_decoder *d, bool has_features, emg_decision *decision);
void emg_gate_decide(emg_decoder *d, emg_decision *decision);

static inline void emg_assess(emg_decoder *d, const emg_real *features, emg_assessment *out)
{
    if (d->model->classifier.model == EMG_PLS_ECOC) {
        emg_pls_assess(d, features, out);
    } else {
        emg_gaussian_assess(d, features, out);
    }
}

/* Takes a window into the rule's running mean. With `windows` 1, that starts afresh. */
static inline void emg_average_in(emg_decoder *d, const emg_real *features, emg_real windows)
{
    emg_real *mean = d->rule.mean;
    for (int i = 0; i < d->model->classifier.columns; i++) {
        mean[i] = windows > 1 ? mean[i] + (features[i] - mean[i]) / windows : features[i];
    }
    d->rule.windows = windows;
}

/* The last `length` raw samples of a channel. */
static inline emg_real *emg_raw(const emg_decoder *d, int channel, int length)
{
    return d->windows.raw + (channel + 1) * d->model->watched - length;
}

static inline int emg_filtered_length(const emg_model *m)
{
    return larger(m->length, m->step);
}

static inline bool emg_all_good(const emg_model *m, const uint8_t *quality)
{
    for (int c = 0; c < m->channels; c++) {
        if (quality[c] != EMG_GOOD) return false;
    }
    return true;
}

#endif
