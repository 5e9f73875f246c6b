package scratch;
import dev.vkreel.analyzer.remap.*; import dev.vkreel.cli.remap.*; import dev.vkreel.testing.*; import dev.vkreel.trace.*; import dev.vkreel.replay.*; import java.nio.file.*;
public class Try { public static void main(String[] a) throws Exception {
  Driver d = Driver.valueOf(a[0]);
  var target = Trial.target(d, a[1].isEmpty() ? new String[0] : a[1].split(","));
  for (int i = 2; i < a.length; i++) { Path p = Path.of(a[i]); String n = p.getFileName().toString().replace(".reel",""); System.out.println("== " + n);
   try { long t=System.nanoTime();
    Remap r = Remap.plan(Trace.open(p), n, target);
    r.changes().stream().filter(c -> !c.how().equals(Change.DROPPED) && ((!c.exact() && !c.feature().startsWith("VK_FORMAT")) || System.getenv("V")!=null)).forEach(c -> System.out.println("  " + c.feature() + " " + c.exact() + " " + c.calls() + " " + c.how()));
    r.blocked().forEach(b -> System.out.println("  BLOCKED " + b));
    if (!r.blocked().isEmpty()) continue;
    Files.deleteIfExists(Path.of("/tmp/remap/out-" + n + ".reel"));
    Captures.write(r.trace(), Path.of("/tmp/remap/out-" + n + ".reel"));
    try { Trial.checked(r, target); } catch (AssertionError e) { System.out.println("  CHECK " + e.getMessage().substring(0, Math.min(500, e.getMessage().length()))); }
    var o = Replays.validated(d.deviceName(), r.trace());
    var v=o.report().verification(); var base = Replays.on(dev.vkreel.replay.driver.Drivers.open("llvmpipe"), Trace.open(p)); double worst=0, any=0; for (int k=0;k<o.pictures().size();k++) { worst=Math.max(worst, o.pictures().get(k).differingShare(base.pictures().get(k), 8)); any=Math.max(any, o.pictures().get(k).differingShare(base.pictures().get(k), 0)); }
System.out.println("  same " + v.same() + " diff " + v.different() + " void " + v.voided() + " pictures " + o.pictures().size() + " worst " + worst + " any " + any + " " + o.warnings());
    var seen = new java.util.HashSet<String>();
    for (var e : o.errors()) if (!e.id().contains("00378") && seen.add(e.id())) System.out.println("  ERR " + e.id() + " " + e.text().substring(0, Math.min(420, e.text().length())));
    if (!o.pictures().isEmpty()) Files.copy(new Trial(r, o).picture(), Path.of("/tmp/remap/" + n + ".png"), StandardCopyOption.REPLACE_EXISTING);
   } catch (RuntimeException e) { System.out.println("  EX " + e); for (int k=0;k<4;k++) System.out.println("     "+e.getStackTrace()[k]); } }
  System.exit(0); } }
