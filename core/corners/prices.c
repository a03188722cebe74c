#include "core/corners/prices.h"

#include "core/corners/corners.h"

/* 0 up to `doubtful`, and 1 from twice that. */
static double plainness(double value, double doubtful)
{
    return lesser(greater(value / doubtful - 1, 0), 1);
}

/* Drawings have few slight corners, and noise makes many. So a kink of up to twice the least turn costs double. */
static double kink_price(const Trace *trace, const Link *link)
{
    const double least = corner_least_turn(trace, link[-1].arc.curvature, link->arc.curvature);
    return PRICE_KINK * (2 - plainness(fabs(link->turn), 2 * least));
}

/* A fillet or a chamfer is dearer than a corner, so that the corner wins where the points cannot tell them apart. But
 * one that cuts off more than the tolerance is common, and to miss it is worse. */
static double rebate(const Window *window, const Link *link)
{
    const Trace *trace = window->trace;
    const bool is_fillet = link->curved && !link[0].kinked && !link[1].kinked;
    const bool is_chamfer = !link->curved && link[0].kinked && link[1].kinked && link[0].turn * link[1].turn > 0;
    /* A tiny fillet with no point on it is a kink by another name. */
    if (is_fillet && link[0].first == link[1].first && link->arc.length < window->trace->tolerance)
        return -PRICE_KINK;
    /* Wholly within the blur of its two corners, a chamfer looks just like a fillet, which is the commoner. */
    if (is_chamfer && link->arc.length < 2 * trace->blur)
        return -PRICE_KINK;
    if (!(is_fillet || is_chamfer) || window_points(window, link[0].first, link[1].first) < SIDE_POINTS)
        return 0;
    const double length = link->arc.length, bend = fabs(link->arc.curvature);
    const double depth =
        is_fillet ? length * length * bend / 8 : length * lesser(fabs(link[0].turn), fabs(link[1].turn)) / 2;
    const bool cuts_corner = !link[-1].curved && !link[1].curved;
    const double deep = cuts_corner ? plainness(depth, greater(trace->tolerance, trace->blur)) : 0;
    /* A wide and shallow fillet hardly stands out from a staircase, but no corner looks like it: it costs the same. */
    const double wide =
        is_fillet && bend * trace->raster_pitch > 0 ? plainness(1 / bend, (STAIR_RADIUS - 1) * trace->raster_pitch) : 0;
    return greater(deep * PRICE_KINK, wide * (PRICE_LINK + PRICE_CURVE - PRICE_KINK));
}

double prices_sum(const Window *window, const Chain *chain)
{
    double price = 0;
    for (int j = 0; j < chain->count; j++) {
        const Link *link = chain->links + j;
        price += PRICE_LINK + (link->kinked ? kink_price(window->trace, link) : 0) + (link->curved ? PRICE_CURVE : 0) -
                 (j > 0 && j + 1 < chain->count ? rebate(window, link) : 0);
    }
    return price;
}
