/* SPDX-License-Identifier: Apache-2.0
 *
 * From feature vectors to decisions. Mirrors decoding/classifier.py and decoding/drift.py.
 */
#include "emg_stages.h"

static void restart_average(emg_rule_state *rule)
{
    rule->windows = 0;
    rule->best = EMG_NONE;
    rule->accepted = 0;
}

void emg_forget(emg_decoder *d)
{
    if (!d->model) return;
    restart_average(&d->rule);
    for (int k = 0; k < d->model->classifier.classes; k++) d->rule.best_matches[k] = REAL(INFINITY);
    d->rule.restless = 0;
    d->rule.refused = 0;
    d->rule.tolerance = d->classifier.tolerance = 1;
}

static void undecided(emg_decoder *d, emg_status status, emg_decision *out)
{
    restart_average(&d->rule);
    if (d->model->classifier.rule == EMG_RUNNER_UP) emg_runner_up_interrupt(d);
    d->classifier.accepted = 0;
    out->status = status;
    out->gesture = EMG_NONE;
    out->drift = d->classifier.drift;
    out->tolerance = d->classifier.tolerance;
    out->wariness = 1;
}

/* Refuses a window that could be a movement to ignore. */
static void among_gestures(emg_verdict *v, int gestures)
{
    if (larger(v->best, v->last_candidate) < gestures) return;
    v->status = EMG_UNRELATED;
    v->best = lowest(v->novelties, gestures, EMG_NONE);
    v->novelties[v->best] = most(v->novelties[v->best], 1 + EPSILON);
}

/* Effort within the best guess's own range, steadied while that guess is accepted. */
static emg_real intensity(emg_decoder *d, emg_real effort)
{
    const emg_classifier_table *t = &d->model->classifier;
    emg_classifier_state *s = &d->classifier;
    s->effort += (effort - s->effort) / most(1, least(REAL(s->accepted), t->intensity_windows));
    const emg_real low = t->efforts[2 * s->best], high = t->efforts[2 * s->best + 1];
    return least(1, most(0, (s->effort - low) / (high - low)));
}

static void decide(emg_decoder *d, emg_real level, emg_real effort, emg_decision *out)
{
    const emg_classifier_table *t = &d->model->classifier;
    emg_classifier_state *s = &d->classifier;
    const emg_real caution = least(1, most(0, d->settings.caution));
    const emg_observation window = {emg_reduce(d), level, POW(CLASSIFIER_CAUTION_REACH, 1 - 2 * caution)};
    emg_verdict v;
    (t->rule == EMG_RUNNER_UP ? emg_runner_up_judge : emg_threshold_judge)(d, &window, &v);
    if (!isfinite(v.novelties[v.best] + v.confidence)) {
        undecided(d, EMG_BAD_SIGNAL, out);
        return;
    }
    const bool matched = v.novelties[v.best] * window.leniency <= 1;
    among_gestures(&v, d->model->gestures);
    const bool accepted = v.status == EMG_ACCEPTED;
    s->accepted = accepted ? counted(v.best == s->best ? s->accepted : 0) : 0;
    s->best = v.best;
    s->tolerance = v.tolerance;

    out->resting = v.best == d->model->rest ? accepted || level < t->quiet : !accepted && level < t->silent;
    if (!out->resting) {
        s->drift += matched ? -t->drift_fall * s->drift : t->drift_rise * (1 / DRIFT_ALARM - s->drift);
        out->intensity = intensity(d, effort);
    }
    out->status = v.status;
    out->gesture = v.best;
    out->confidence = v.confidence;
    out->novelty = v.novelties[v.best];
    out->drift = s->drift;
    out->tolerance = v.tolerance;
    out->wariness = v.wariness;
}

void emg_classify(emg_decoder *d, bool has_features, emg_decision *out)
{
    const emg_model *m = d->model;
    if ((double)(d->count - d->classifier.last_good) > CLASSIFIER_FORGET_SECONDS * m->rate) emg_forget(d);
    const emg_real effort = SQRT(dot(d->amplitude, d->amplitude, m->channels));
    emg_real level = 0;
    for (int c = 0; c < m->channels; c++) level += LOG(d->amplitude[c]) / REAL(m->channels);
    bool usable = emg_all_good(m, out->quality) && isfinite(effort + level);
    for (int i = 0; has_features && i < m->features.columns; i++) usable = usable && isfinite(d->features[i]);
    if (!usable) {
        undecided(d, EMG_BAD_SIGNAL, out);
        return;
    }
    d->classifier.last_good = d->count;
    if (has_features) {
        decide(d, level, effort, out);
    } else {
        undecided(d, EMG_UNRELATED, out);
        out->resting = level < m->classifier.quiet;
    }
}
