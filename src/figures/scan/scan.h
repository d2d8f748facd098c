/* The first step: finds the pieces of this rank's bands. */
#ifndef FIGURES_SCAN_SCAN_H
#define FIGURES_SCAN_SCAN_H

#include "figures/core/store.h"

/* Not collective. Stores the figures that are whole, and leaves the rest for the merge. */
void figures_scan(Store *store);

#endif
