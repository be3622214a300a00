/** Reads lists of devices from CSV, TSV, xlsx or plain text as people really save them, and writes CSV safely. */
@NullMarked
package org.vouchsafe.sheets;

import org.jspecify.annotations.NullMarked;
