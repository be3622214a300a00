/** Lists of devices in CSV, TSV, xlsx or plain text, read as people really save them, and written safely. */
@NullMarked
package org.vouchsafe.sheets;

import org.jspecify.annotations.NullMarked;
