package org.nvwf;

/** How the equation and its boundary conditions become a loss. */
public enum Formulation {
  /** One that is valid for the problem. */
  AUTO,
  /** Test balls may cross the boundary, so the source must be defined just outside. */
  FICTITIOUS,
  /** The solution is extended by zero, and test balls carry its flux through the boundary. */
  FLUX,
  /** Test balls shrink to fit the domain, and boundary conditions are terms of the loss. */
  DIRECT,
  /**
   * Patches, the structured method or Gauss-Newton solve the problem, and Adam then fits the chosen
   * network to that solution.
   */
  DISTILLED,
  /**
   * For more than three dimensions: sparse polynomials, products, and a small network of a few
   * learnt inputs, which grow as the residual calls for.
   */
  STRUCTURED,
  /**
   * No network: polynomials on the cells of an adaptive tree, in one to three dimensions. It is the
   * default there, unless a setting of networks is given.
   */
  PATCHES
}
