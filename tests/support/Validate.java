import java.io.FileInputStream;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;
import org.verapdf.pdfa.results.TestAssertion;

/** Prints one line for each file: its name, then each PDF/A-3b rule that veraPDF finds it to break. */
public class Validate {
    public static void main(String[] files) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String file : files) {
            try (var parser = foundry.createParser(new FileInputStream(file), PDFAFlavour.PDFA_3_B)) {
                var broken = new java.util.TreeSet<String>();
                for (var found : foundry.createValidator(PDFAFlavour.PDFA_3_B, false).validate(parser).getTestAssertions()) {
                    if (found.getStatus() == TestAssertion.Status.FAILED) {
                        broken.add(found.getRuleId().getClause() + "-" + found.getRuleId().getTestNumber());
                    }
                }
                System.out.println(file + "\t" + String.join(" ", broken));
            }
        }
    }
}
