#include "report/spread.h"

#include <math.h>

void spread_add(Spread *spread, double value)
{
    spread->least = spread->count ? fmin(spread->least, value) : value;
    spread->most = spread->count ? fmax(spread->most, value) : value;
    spread->sum += value;
    spread->count++;
}

json_t *spread_of_counts(Spread spread)
{
    return json_pack("{sI sI sf sI}", "total", (json_int_t)spread.sum, "least",
                     (json_int_t)spread.least, "mean", spread.sum / spread.count, "most",
                     (json_int_t)spread.most);
}

json_t *spread_of_seconds(Spread spread)
{
    return json_pack("{so so so}", "least", json_of_seconds(spread.least), "mean",
                     json_of_seconds(spread.sum / spread.count), "most",
                     json_of_seconds(spread.most));
}
