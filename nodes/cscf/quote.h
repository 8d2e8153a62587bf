/* A device's own words, made fit to stand in a diagnosis. */
#ifndef IMSRIG_CSCF_QUOTE_H
#define IMSRIG_CSCF_QUOTE_H

struct quote {
    char s[512];
};

struct quote quote(const char *text); /* printable and short; "none" for NULL or "" */

#endif
