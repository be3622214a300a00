/**
 * Writes the third-party notices and the CycloneDX SBOM of each package. CycloneDX's own Maven plugin does not run
 * offline, and knows nothing of the system libraries in the container image.
 */
@NullMarked
package org.vouchsafe.notices;

import org.jspecify.annotations.NullMarked;
