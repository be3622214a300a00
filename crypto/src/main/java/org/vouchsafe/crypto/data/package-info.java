/** Immutable bytes, and strict, bounded readers and writers of JSON and CBOR. */
@NullMarked
package org.vouchsafe.crypto.data;

import org.jspecify.annotations.NullMarked;
