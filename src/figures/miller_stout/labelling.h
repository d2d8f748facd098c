/* Miller and Stout, Lemma 1 and Theorem 23: which pieces are one figure. */
#ifndef FIGURES_MILLER_STOUT_LABELLING_H
#define FIGURES_MILLER_STOUT_LABELLING_H

#include "figures/core/request.h"
#include "figures/merge/contacts.h"

/* Collective. Sets every contact's `figure`. */
void label_by_quadrants(const Request *request, ContactArray *contacts);

#endif
