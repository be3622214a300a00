package org.vouchsafe.e2e;

class ParserTest {
    @ParameterizedTest
    @EnumSource
    void noiseIsRefusedWithAReason(Parser parser) {
        Random random = new Random(parser.name().hashCode());
        List<String> reasons = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            byte[] noise = new byte[random.nextInt(64)];
            random.nextBytes(noise);
            reasons.addAll(parser.refusals(Bytes.of(noise)));
        }

        assertThat(reasons).isNotEmpty().allSatisfy(reason -> assertThat(reason).isNotBlank().doesNotContain("Exception"));
    }
}
