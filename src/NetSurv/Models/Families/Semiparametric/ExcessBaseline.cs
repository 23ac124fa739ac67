namespace NetSurv.Models;

/// <summary>What a stratum's baseline also holds when it is that of an excess hazard.</summary>
/// <param name="Deaths">The excess deaths at each death time.</param>
/// <param name="Hazards">The baseline excess hazard there, as the E-step has it.</param>
/// <param name="Bandwidths">The window of each quarter of the death times.</param>
/// <param name="Smoothed">The same hazard, smoothed for display.</param>
/// <param name="Started">The time at which the smoothing had to be given a start; null if it needed none.</param>
internal sealed record ExcessBaseline(double[] Deaths, double[] Hazards, double[] Bandwidths, SmoothHazard Smoothed, double? Started);
