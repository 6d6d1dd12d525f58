/* A duty cycle from a meter, which shows the mean of a signal's volts. A TTL high is anywhere from 2.4 V to 5 V, so one
 * reading says little. A second one, at a reference, gives the swing. */
#ifndef PROBES_OPERATOR_MEAN_H
#define PROBES_OPERATOR_MEAN_H

#include "probes/probe.h"

/* The complement of the output that drives the point; or, if a resistor pulls the point up to it, the supply; or NONE.
 */
Point mean_reference(const Circuit *circuit, Point point);
/* From the readings at the point and at its reference. */
void mean_to_duty(const Reading *own, const Reading *other, Point reference, bool high, Reading *duty);
/* What the meter should show at the point, for that duty. */
double mean_aim(const Reading *own, const Reading *other, Point reference, bool high, double percent);

#endif
