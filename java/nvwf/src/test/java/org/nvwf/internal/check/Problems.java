package org.nvwf.internal.check;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.nvwf.internal.problem.Document;
import org.nvwf.internal.problem.ProblemReader;
import org.nvwf.internal.problem.ProblemSpec;

/** Problems for tests, from the text of a problem file. */
public final class Problems {
  public static final String SQUARE = "domain = {shape='box', min=[0,0], max=[1,1]}";
  public static final String DISK = "domain = {shape='ball', center=[0,0], radius=1}";

  private Problems() {}

  public static ProblemSpec read(String... lines) {
    return ProblemReader.read(document(lines), "test");
  }

  public static Document document(String... lines) {
    try {
      Path file = Files.createTempFile("problem", ".toml");
      try {
        Files.writeString(file, String.join("\n", lines));
        return Document.read(file);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
