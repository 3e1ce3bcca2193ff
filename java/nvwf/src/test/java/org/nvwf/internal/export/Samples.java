package org.nvwf.internal.export;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.nvwf.NetworkKind;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.FormulaParser;
import org.nvwf.internal.formula.Op;
import org.nvwf.internal.formula.RandomFormulas;
import org.nvwf.internal.geometry.Ball;
import org.nvwf.internal.geometry.BoundarySample;
import org.nvwf.internal.geometry.Box;
import org.nvwf.internal.geometry.Difference;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.geometry.Polygon;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.geometry.Solid;
import org.nvwf.internal.model.Evaluator;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.solve.Runs;
import org.nvwf.testing.OneBitModels;

/** Models with seeded weights, and their comparison with the evaluator. */
final class Samples {
  /** Text that would end a C or XML comment. */
  static final String AWKWARD = "a */ #error /* b *\\\n/ ??/\n --> ]]> <&> \0 \ud83d é\r\\";

  static final Shape DISK = new Ball(new double[] {0, 0}, 1);
  static final Shape HOLED_ELL =
      new Difference(
          List.of(
              new Polygon(new double[][] {{0, 0}, {1, 0}, {1, -1}, {-1, -1}, {-1, 1}, {0, 1}}),
              new Ball(new double[] {-0.5, -0.5}, 0.2)));
  static final Shape TETRAHEDRON =
      new Solid(
          Arrays.stream("000010100 000100001 000001010 100010001".replace(" ", "").split(""))
              .mapToDouble(Double::parseDouble)
              .toArray());

  private Samples() {}

  /** Every kind of network, and every kind of part around one. */
  static Stream<Named<Model>> all() {
    List<Named<Model>> models = new ArrayList<>();
    for (NetworkKind kind : NetworkKind.values()) {
      models.add(Named.of(kind.name(), layered(network(kind, 3, 3, 70, 64, 9))));
    }
    models.add(Named.of("no linear units", layered(network(NetworkKind.QSTEP, 3, 0, 128, 65))));
    models.add(Named.of("float64", layered(precise(3))));
    models.add(Named.of("far and small", far(precise(2))));
    models.add(Named.of("every function", everyFunction()));
    List<Expr> axes = IntStream.range(0, 60).mapToObj(Expr::variable).toList();
    Expr wide = RandomFormulas.sineGordon(60).plus(Expr.variable(60));
    models.add(
        Named.of(
            "60-D", new Model(new Ball(new double[60], 1), List.of(), axes, precise(60), wide)));
    Shape rod = new Box(new double[] {0}, new double[] {1});
    models.add(Named.of("constant input", model(rod, precise(1), "u", "0.5")));
    models.add(Named.of("constant output", model(rod, precise(1), "3", "x")));
    // Constants that round to 1 and 0 in float32.
    String nearlyNeutral = "(u*1.00000001*x*1e-50 + 1e-50)*1e50 + 1.00000002/(x+1)*u";
    models.add(Named.of("delicate constants", model(rod, precise(1), nearlyNeutral, "x/0.3")));
    models.add(Named.of("family", OneBitModels.family().model()));
    models.addAll(Solved.MODELS);
    models.addAll(Solved.RADIAL);
    return Stream.concat(models.stream(), OneBitModels.rounded());
  }

  /** Solved when first needed, and once. */
  private static final class Solved {
    static final List<Named<Model>> MODELS =
        List.of(
            solved(
                "patches on a rod",
                "domain = {shape='box', min=[1e6], max=[1000002]}",
                "equation.source = 'sin(30*(x - 1e6))'"),
            solved(
                "a family with a jump and a pole",
                "domain = {shape='box', min=[0], max=[2]}",
                "parameters = {k=[0.1, 10], q=[-1, 2]}",
                "equation = {diffusion='k', source='if(x < 0.7, q, 1)', point=[{at=[1.2], strength='q'}]}",
                "training.tolerance = 1e-3"),
            solved("one patch", "domain = {shape='box', min=[0], max=[2]}", "equation.source = 1"),
            solved(
                "patches with a notch, a hole, regions and a pole",
                "domain = {shape='difference', parts=[{shape='polygon', vertices=[[0,0],[2,0],[2,1],[1,1],[1,2],[0,2]]},"
                    + " {shape='ball', center=[0.5,0.5], radius=0.2}]}",
                "equation = {source=1, point=[{at=[0.3,1.6], strength=1}], region=[{shape='ball', center=[1.7,0.6], radius=0.45, diffusion=9},"
                    + " {shape='box', min=[0,1.25], max=[1,1.5], diffusion=0.1}]}",
                "boundary = [{where='y == 0', value=1}, {flux=0}]",
                "training.steps = 6"),
            solved(
                "patches on a notched block",
                "domain = {shape='difference', parts=[{shape='box', min=[0,0,0], max=[2,2,1]},"
                    + " {shape='box', min=[1,1,0.5], max=[3,3,3]}]}",
                "equation.source = 1",
                "boundary = [{where='z == 0', value=1}, {flux=0}]",
                "training.steps = 2"),
            solved(
                "a cone and a box's edges",
                "domain = {shape='box', dimension=4, min=-1, max=1}",
                "equation.source = '1 + r'",
                "method.formulation = 'structured'",
                "training = {steps=2, estimate=false}"),
            solved(
                "a ridge in 30 dimensions",
                "domain = {shape='ball', dimension=30, center=0, radius=1}",
                "equation.source = 'sin(sum(i, 1, d, x[i]))'"));

    static final List<Named<Model>> RADIAL =
        List.of(radial("kind='tanh'"), radial("kind='qstep', input_bits=8"));

    private static Named<Model> radial(String network) {
      return Named.of(
          "a radial input, " + network,
          Runs.run(
                  "domain = {shape='ball', dimension=5, center=2, radius=3}",
                  "equation.source = 1",
                  "boundary = [{value='x'}]",
                  "network = {radial=true, widths=[24, 16], " + network + "}",
                  "training = {optimizer='adam', steps=60, estimate=false}")
              .model());
    }

    private static Named<Model> solved(String name, String... lines) {
      return Named.of(name, Runs.run(lines).model());
    }
  }

  /** Points at eighths of the bounding box, many of which lie on planes of a tree of patches. */
  private static double[] lattice(Shape domain) {
    int d = domain.dimension();
    double[] points = new double[d * (int) Math.pow(9, d)];
    Arrays.setAll(
        points,
        k -> {
          int i = k % d;
          int eighths = k / d / (int) Math.pow(9, i) % 9;
          return domain.lower()[i] + (domain.upper()[i] - domain.lower()[i]) * eighths / 8;
        });
    return points;
  }

  static Weights network(NetworkKind kind, int inputs, int linear, int... widths) {
    float[] scales = new float[widths.length];
    for (int l = 0; l < widths.length; l++) {
      scales[l] = (float) (0.9 / Math.sqrt(l == 0 ? inputs : widths[l - 1]));
    }
    Architecture shape = new Architecture(kind, inputs, widths, linear, scales);
    Random random = new Random(shape.parameters());
    float[] parameters = new float[shape.parameters()];
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] = i % 50 == 1 ? -0f : (float) (0.25 * random.nextGaussian());
    }
    return Weights.of(shape, parameters);
  }

  static Weights precise(int inputs) {
    Architecture shape = network(NetworkKind.TANH, inputs, 0, 12, 12).architecture();
    return Weights.of(shape, new Random(1).doubles(shape.parameters(), -1, 1).toArray());
  }

  static Model model(Shape domain, Weights network, String output, String... inputs) {
    int d = domain.dimension();
    List<Expr> formulas = Arrays.stream(inputs).map(text -> parse(text, d)).toList();
    return new Model(domain, List.of(), formulas, network, parse(output, d));
  }

  private static Expr parse(String text, int dimension) {
    return FormulaParser.parse(text, dimension, Map.of(), true);
  }

  /** Overlapping regions, a distance factor and singular terms. */
  static Model layered(Weights network) {
    List<Shape> regions =
        List.of(
            new Ball(new double[] {0, -0.4}, 0.3),
            new Box(new double[] {-1, -1}, new double[] {1, -0.3}));
    Expr output = parse("(2 - r^2)*u + r^(2/3)*sin(2/3*atan2(y - x, -x - y)) - log(r)/9", 2);
    List<Expr> inputs = List.of(parse("x/1.1", 2), parse("y", 2), Expr.variable(3));
    return new Model(HOLED_ELL, regions, inputs, network, output.plus(Expr.variable(3)));
  }

  static Model far(Weights network) {
    Shape speck = new Ball(new double[] {1e6, -1e6}, 1e-6);
    return model(speck, network, "1e-12*u", "(x - 1e6)/1e-6", "(y + 1e6)/1e-6");
  }

  private static Model everyFunction() {
    List<Expr> terms = new ArrayList<>(List.of(parse("if(x > 0, log(x), u) + erf(7*y)", 2)));
    terms.add(parse("1e3*(sinh(x/500) + asinh(y/500) + atanh(x/500)) + acosh(1.1 + r)", 2));
    terms.add(parse("(1 + r)^x + if(sign(x), 1, 2) + (x < y)*(x != y)", 2));
    for (Op op : List.of(Op.CHAIN, Op.MIN, Op.MAX, Op.ATAN2)) {
      terms.add(Expr.apply(op, parse("x/(1 + r)", 2), Expr.variable(1)));
    }
    for (String name :
        "abs floor exp sin cos tan asin acos sinh cosh tanh asinh atanh".split(" ", -1)) {
      terms.add(parse(name + "(0.8*x - 0.1*y)", 2));
    }
    return new Model(DISK, List.of(), List.of(Expr.variable(0)), precise(1), Expr.sum(terms));
  }

  static double[] interior(Model model, int n) {
    return model.sample(1, n);
  }

  /**
   * Points inside, on the boundary, there to eight digits, outside, and one that is not a number.
   */
  static double[] points(Model model) {
    if (!model.ranges().isEmpty()) {
      double[] points = interior(model, 400);
      points[model.dimension()] = model.ranges().get(0).at(1.001);
      points[model.arguments() + model.dimension()] = model.ranges().get(0).high();
      return points;
    }
    try (Geometry geometry = new Geometry(model.domain())) {
      BoundarySample edge = geometry.sampleBoundary(2, 50);
      double[] outside = edge.points().clone();
      double step = 0.01 * model.domain().size();
      Arrays.setAll(outside, i -> outside[i] + step * edge.normals()[i]);
      double[] typed = edge.points().clone();
      Arrays.setAll(typed, i -> typed[i] + 1e-6 * step * edge.normals()[i]);
      double[] unknown = DoubleStream.generate(() -> Double.NaN).limit(model.dimension()).toArray();
      double[] ties = model.patches().isPresent() ? lattice(model.domain()) : new double[0];
      return Stream.of(interior(model, 400), edge.points(), typed, outside, unknown, ties)
          .flatMapToDouble(Arrays::stream)
          .toArray();
    }
  }

  /** Rounding can flip a step whose argument is all but 0, so one point in 100 may then differ. */
  static void assertMatches(Model model, double[] points, double[] got) {
    double[] want;
    try (Evaluator evaluator = new Evaluator(model)) {
      want = evaluator.values(points);
    }
    if (model.integers().isPresent()) {
      assertArrayEquals(want, got, 0);
      return;
    }
    double scale = Arrays.stream(want).filter(Double::isFinite).map(Math::abs).max().orElseThrow();
    if (!model.body().fields().isEmpty()) {
      assertArrayEquals(want, got, 1e-12 * scale);
      return;
    }
    double tolerance = scale * (model.network().isDouble() ? 1e-13 : 1e-5);
    NetworkKind kind = model.network().architecture().kind();
    int flips = kind == NetworkKind.STEP || kind == NetworkKind.QSTEP ? want.length / 100 : 0;
    assertEquals(want.length, got.length);
    for (int p = 0; p < want.length; p++) {
      if (!(Math.abs(want[p] - got[p]) > tolerance && flips-- > 0)) {
        assertEquals(want[p], got[p], tolerance, "point " + p);
      }
    }
  }

  /** Runs a command, which must succeed, and returns what it prints. */
  static String run(String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output;
  }
}
