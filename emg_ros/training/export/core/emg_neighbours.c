/* SPDX-License-Identifier: Apache-2.0
 *
 * Finding the bad channels whose amplitude alone looks healthy. Mirrors signal/neighbours.py.
 */
#include "emg_stages.h"

#define TRACE REAL(1e-30)

enum { WHOLE, BEFORE, RECENT, NEWEST, SEVENTH, EIGHTH, PARTS };
enum { LEFT, RIGHT, LAST, BEFORE_LAST, USUAL, WEIGHTS };

/* Each array holds one value a channel, but for the (channels, length) scores. */
typedef struct {
    const emg_model *model;
    int length;
    emg_real *scores, *amplitudes, *spare, *levels[PARTS], *correlations[PARTS];
} survey;

size_t emg_neighbours_scratch(const emg_model *m)
{
    return (size_t)((2 + 2 * PARTS) * m->channels);
}

void emg_neighbours_reset(emg_decoder *d)
{
    emg_neighbour_state *s = &d->neighbours;
    s->doubtful = false;
    s->first_found = s->last_found = -HUGE_VAL;
    memset(s->leapt, 0, (size_t)d->model->channels * sizeof *s->leapt);
}

/* The channels count as a ring. */
static int left_of(const emg_model *m, int c) { return (c + m->channels - 1) % m->channels; }
static int right_of(const emg_model *m, int c) { return (c + 1) % m->channels; }

/* A channel's level, and its correlation with its prediction, in each part of the span. */
static void measure(survey *v, int c)
{
    static const int eighths[PARTS][2] = {{0, 8}, {0, 5}, {5, 8}, {6, 8}, {6, 7}, {7, 8}};
    const emg_model *m = v->model;
    const emg_real *w = m->neighbours.predictors + WEIGHTS * c, *own = v->scores + c * v->length;
    const emg_real *left = v->scores + left_of(m, c) * v->length;
    const emg_real *right = v->scores + right_of(m, c) * v->length;
    struct sums {
        emg_real own, predicted, product, count;
    } sums[8] = {{0, 0, 0, 0}};
    for (int place = 2; place < m->watched; place++) {
        struct sums *sum = &sums[place * 8 / m->watched];
        const int i = place - (m->watched - v->length);
        sum->count += 1;
        if (i < 2) continue;
        const emg_real predicted = w[LEFT] * left[i] + w[RIGHT] * right[i] + w[LAST] * own[i - 1]
            + w[BEFORE_LAST] * own[i - 2];
        sum->own += square(own[i]);
        sum->predicted += square(predicted);
        sum->product += predicted * own[i];
    }
    for (int part = 0; part < PARTS; part++) {
        struct sums all = {0, 0, 0, 0};
        for (int e = eighths[part][0]; e < eighths[part][1]; e++) {
            all.own += sums[e].own;
            all.predicted += sums[e].predicted;
            all.product += sums[e].product;
            all.count += sums[e].count;
        }
        const emg_real level = SQRT(all.own / all.count + TRACE);
        const emg_real expected = SQRT(all.predicted / all.count + TRACE);
        v->levels[part][c] = level * v->amplitudes[c];
        v->correlations[part][c] = all.product / all.count / (level * expected);
    }
}

static void take_survey(survey *v, emg_decoder *d, int length)
{
    const int channels = d->model->channels;
    v->model = d->model;
    v->length = length;
    v->scores = d->scratch;
    v->amplitudes = v->scores + channels * length;
    v->spare = v->amplitudes + channels;
    for (int part = 0; part < PARTS; part++) {
        v->levels[part] = v->spare + (1 + 2 * part) * channels;
        v->correlations[part] = v->levels[part] + channels;
    }
    for (int c = 0; c < channels; c++) {
        emg_real *row = v->scores + c * length;
        v->amplitudes[c] = SQRT(dot(row, row, length) / REAL(length)) + TRACE;
        for (int i = 0; i < length; i++) row[i] /= v->amplitudes[c];
    }
    for (int c = 0; c < channels; c++) measure(v, c);
}

static bool active(const survey *v, int part)
{
    const int n = v->model->channels;
    for (int c = 0; c < n; c++) v->spare[c] = v->levels[part][c] / v->model->quality.floors[c];
    sort(v->spare, n);
    return (v->spare[(n - 1) / 2] + v->spare[n / 2]) / 2 > NEIGHBOURS_ACTIVE_TIMES_FLOOR;
}

static emg_real change(const survey *v, int part, int c)
{
    return LOG(v->levels[part][c] / v->levels[BEFORE][c]);
}

/* Whether the amplitudes of all channels but `except` are on the whole what they were. */
static bool steady(const survey *v, int part, int except)
{
    emg_real sum = 0;
    for (int c = 0; c < v->model->channels; c++) {
        if (c != except) sum += ABS(change(v, part, c));
    }
    return sum / REAL(v->model->channels - (except != EMG_NONE)) < LOG(NEIGHBOURS_STEADY);
}

static emg_real silence(const emg_model *m, int c)
{
    return NEIGHBOURS_SILENT_TIMES_FLOOR * m->quality.floors[c];
}

static bool loud(const emg_model *m, emg_real amplitude)
{
    return amplitude > NEIGHBOURS_LOUD_SHARE_OF_PEAK * m->quality.peak;
}

/* Whether a channel has leapt by itself, in a gesture. */
static bool leaps(const survey *v, int c)
{
    const emg_model *m = v->model;
    const emg_real own = change(v, NEWEST, c), now = v->levels[NEWEST][c], sign = own > 0 ? 1 : -1;
    if (!m->neighbours.tells_noise || !(ABS(own) > LOG(NEIGHBOURS_LEAP))) return false;
    /* A single spike fills one eighth alone. */
    const bool lasting = least(v->levels[SEVENTH][c], v->levels[EIGHTH][c]) > now / 2;
    const emg_real along =
        most(sign * change(v, NEWEST, left_of(m, c)), sign * change(v, NEWEST, right_of(m, c)));
    return (own > 0 ? loud(m, now) && lasting : now < silence(m, c))
        && v->correlations[NEWEST][c] < 2 * NEIGHBOURS_UNPREDICTED && along < LOG(NEIGHBOURS_STEADY)
        && steady(v, NEWEST, c) && active(v, BEFORE);
}

/* The quality of a channel that has leapt, for as long as it stays there. */
static emg_quality follow_leap(const survey *v, int c, emg_real *leapt)
{
    const emg_real now = v->levels[NEWEST][c];
    const bool stays = now < NEIGHBOURS_RECOVERY * *leapt && *leapt < NEIGHBOURS_RECOVERY * now
        && v->correlations[RECENT][c] < NEIGHBOURS_RECOVERED;
    if (!stays) *leapt = 0;
    if (leaps(v, c)) *leapt = now;
    if (*leapt == 0) return EMG_GOOD;
    return *leapt < silence(v->model, c) ? EMG_DEAD : EMG_NOISE;
}

/* How much louder a channel is against each neighbour than in the likeliest gesture. */
static void excess(const survey *v, int channel, emg_real *over_left, emg_real *over_right)
{
    const emg_model *m = v->model;
    const emg_real others = REAL(m->channels - 1);
    emg_real nearest = REAL(INFINITY), *offsets = v->spare;
    *over_left = *over_right = 0;
    for (int g = 0; g < m->gestures; g++) {
        emg_real mean = 0, variance = 0;
        for (int c = 0; c < m->channels; c++) {
            offsets[c] = LOG(v->amplitudes[c]) - m->neighbours.patterns[g * m->channels + c];
            if (c != channel) mean += offsets[c] / others;
        }
        for (int c = 0; c < m->channels; c++) {
            if (c != channel) variance += square(offsets[c] - mean) / others;
        }
        /* The effort says little about the gesture, so it counts a tenth. */
        const emg_real distance = variance + square(mean) / 10;
        if (distance < nearest) {
            nearest = distance;
            *over_left = offsets[channel] - offsets[left_of(m, channel)];
            *over_right = offsets[channel] - offsets[right_of(m, channel)];
        }
    }
}

/* What is wrong with a channel that its neighbours do not predict, if anything. */
static emg_quality name_fault(const survey *v, int c)
{
    const emg_model *m = v->model;
    const emg_real *amplitudes = v->amplitudes, *floors = m->quality.floors;
    const int left = left_of(m, c), right = right_of(m, c);
    emg_real shape = 0, over_left, over_right;
    for (int i = 0; i < v->length; i++) shape += ABS(v->scores[c * v->length + i]) / REAL(v->length);
    if (m->quality.eight_bit && amplitudes[c] > NEIGHBOURS_EVEN_COUNTS && shape > NEIGHBOURS_EVEN_SHAPE) {
        return EMG_NOISE;
    }
    excess(v, c, &over_left, &over_right);
    if (loud(m, amplitudes[c]) && least(over_left, over_right) > LOG(NEIGHBOURS_TOO_LOUD)) {
        return EMG_NOISE;
    }
    const emg_real beside = least(amplitudes[left] / floors[left], amplitudes[right] / floors[right]);
    const bool silent = amplitudes[c] < silence(m, c) && beside > NEIGHBOURS_ACTIVE_TIMES_FLOOR;
    return silent && most(over_left, over_right) < -LOG(NEIGHBOURS_TOO_QUIET) ? EMG_DEAD : EMG_GOOD;
}

/* Judges the centred (channels, length) span in the scratch. A finding is at first a doubt, and
 * only becomes a fault in `quality` when it goes on. */
void emg_neighbours_judge(emg_decoder *d, int length, uint8_t *quality)
{
    const emg_model *m = d->model;
    emg_neighbour_state *s = &d->neighbours;
    survey v;
    take_survey(&v, d, length);
    const bool white = mean_of(v.correlations[WHOLE], m->channels) < NEIGHBOURS_WHITE
        || mean_of(v.correlations[RECENT], m->channels) < NEIGHBOURS_RECENTLY_WHITE;
    s->doubtful = m->neighbours.tells_noise && white && active(&v, RECENT);
    if (length < m->watched) return; /* The stream has only just begun. */

    /* While a gesture begins or ends, the channels are in no pattern at all. */
    const bool in_pattern = steady(&v, RECENT, EMG_NONE);
    for (int c = 0; c < m->channels; c++) {
        const bool suspect = m->neighbours.predictors[WEIGHTS * c + USUAL] >= NEIGHBOURS_PREDICTABLE
            && v.correlations[WHOLE][c] < NEIGHBOURS_UNPREDICTED;
        quality[c] = (uint8_t)follow_leap(&v, c, &s->leapt[c]);
        if (quality[c] == EMG_GOOD && suspect && in_pattern) quality[c] = (uint8_t)name_fault(&v, c);
    }
    const double now = (double)d->count / m->rate;
    if (!emg_all_good(m, quality)) {
        if (now - s->last_found > NEIGHBOURS_DOUBT_SECONDS) s->first_found = now;
        s->last_found = now;
    }
    s->doubtful |= now - s->last_found <= NEIGHBOURS_DOUBT_SECONDS;
    if (now - s->first_found < NEIGHBOURS_FAULT_SECONDS) memset(quality, EMG_GOOD, (size_t)m->channels);
}
