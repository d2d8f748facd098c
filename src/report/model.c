#include "report/model.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char start_up_key[] = "start_up_seconds";
static const char per_byte_key[] = "seconds_per_byte";

const char *scope_name(Scope scope)
{
    return scope == WITHIN_HOST ? "within_host" : "between_hosts";
}

int agreement_steps(int ranks)
{
    return (int)ceil(log2(ranks));
}

/* A free line would let the noise of the longest messages decide the start-up, and often make it
 * negative. So the quickest message gives the start-up, and least squares the slope from there. */
Cost cost_fit(const int64_t *bytes, const double *seconds, int count)
{
    double start_up = seconds[0];
    for (int i = 1; i < count; i++)
        start_up = fmin(start_up, seconds[i]);
    double products = 0;
    double squares = 0;
    for (int i = 1; i < count; i++) {
        products += (double)bytes[i] * (seconds[i] - start_up);
        squares += (double)bytes[i] * (double)bytes[i];
    }
    return (Cost){true, start_up, products / squares};
}

double cost_error(Cost cost, const int64_t *bytes, const double *seconds, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        double fitted = cost_of(cost, (double)bytes[i]);
        double error = fitted == seconds[i] ? 0 : (fitted - seconds[i]) / fmax(fitted, seconds[i]);
        sum += error * error;
    }
    return sqrt(sum / count);
}

json_t *cost_as_json(Cost cost)
{
    if (!cost.is_known)
        return json_null();
    return json_pack("{sf sf}", start_up_key, cost.start_up, per_byte_key, cost.per_byte);
}

static json_t *load(const char *path, Status *status)
{
    FILE *file = fopen(path, "rbe");
    json_error_t error;
    json_t *root = file ? json_loadf(file, 0, &error) : NULL;
    if (!file || ferror(file))
        status_fail(status, "%s: cannot read: %s", path, strerror(errno));
    else if (!root)
        status_fail(status, "%s: not JSON, at line %d; make it with 'mathull probe -o F.json'",
                    path, error.line);
    if (file)
        fclose(file);
    return root;
}

static bool read_seconds(const json_t *fit, const char *key, double *seconds)
{
    static const double longest = 3600;
    const json_t *value = json_object_get(fit, key);
    *seconds = json_number_value(value);
    return json_is_number(value) && *seconds >= 0 && *seconds <= longest;
}

static void read_costs(Model *model, const json_t *root, const char *path, Status *status)
{
    for (Scope scope = 0; scope < SCOPE_COUNT; scope++) {
        const json_t *fit = json_object_get(root, scope_name(scope));
        Cost *cost = &model->costs[scope];
        cost->is_known = fit && !json_is_null(fit);
        if (cost->is_known && !(read_seconds(fit, start_up_key, &cost->start_up) &&
                                read_seconds(fit, per_byte_key, &cost->per_byte)))
            status_fail(status, "%s: %s needs %s and %s, each from 0 to 3600", path,
                        scope_name(scope), start_up_key, per_byte_key);
    }
    if (json_object_get(root, AGREEMENT_STEP_KEY) &&
        !read_seconds(root, AGREEMENT_STEP_KEY, &model->agreement_step))
        status_fail(status, "%s: %s is from 0 to 3600", path, AGREEMENT_STEP_KEY);
}

bool model_read(Model *model, const char *path, Status *status)
{
    json_t *root = load(path, status);
    const char *format = json_string_value(json_object_get(root, "format"));
    if (!format || strcmp(format, PROBE_FORMAT) != 0)
        status_fail(status, "%s: not the result of 'mathull probe -o F.json'", path);
    else if (json_integer_value(json_object_get(root, "version")) != PROBE_VERSION)
        status_fail(status, "%s: this release reads probes of version %d only", path,
                    PROBE_VERSION);
    else
        read_costs(model, root, path, status);
    json_decref(root);
    return status_ok(status);
}
