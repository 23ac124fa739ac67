using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The shapes of a model's smooths, and the effects of its clusters.</summary>
public static class ModelEffects
{
    /// <summary>The points of each variable's default grid, for a smooth of one to four variables.</summary>
    private static readonly int[] DefaultPoints = [100, 30, 10, 6];

    /// <summary>The penalised term with this name, in any letter case and spacing. Without a name, the model's only one.</summary>
    /// <exception cref="InputException">The model has no such term, or has several and none is named.</exception>
    internal static SmoothSummary Find(Model model, string? term) => SmoothSummary.Of(BlockNamed(model, term));

    /// <summary>A smooth's contribution to the linear predictor. One with a numeric <c>by</c> is given for a unit of that number.</summary>
    /// <param name="model">The model.</param>
    /// <param name="term">The smooth's name, as in <see cref="Model.Smooths"/>.</param>
    /// <param name="grids">The values of each variable, with time in years. A null grid spans the fitted data evenly.</param>
    /// <param name="level">The confidence level, in percent.</param>
    /// <exception cref="InputException">The model has no such smooth, or a grid cannot be used.</exception>
    public static SmoothValues Smooth(Model model, string? term, IReadOnlyList<IReadOnlyList<double>?>? grids = null, double level = 95)
    {
        double z = Normal.CriticalValue(level);
        var block = BlockNamed(model, term);
        var smooth = block as Smooth ?? throw new InputException(Code.NotApplicable, $"{block.Name} is a random effect, not a smooth.");
        InputException.RefuseIf(
            grids is not null && grids.Count != smooth.Margins.Length,
            Code.InvalidOption,
            $"{smooth.Name} needs a grid for each of its {Words.Count(smooth.Margins.Length, "variable")}.");
        double[][] axes = [.. smooth.Margins.Select((margin, m) => Grid(margin, grids?[m], DefaultPoints[smooth.Margins.Length - 1]))];
        var columns = new SmoothColumns(model.Form, smooth, axes);

        int[][] points = [.. columns.Points()];
        Estimate[] ValuesIn(Model fit)
        {
            double[] coefficients = fit.State.Coefficients[smooth.Start..(smooth.Start + smooth.Count)];
            var covariance = fit.Covariance.Select([.. Enumerable.Range(smooth.Start, smooth.Count)]);
            Estimate ValueAt(double[] gradient) =>
                new(Lanes.Dot(gradient, coefficients), Math.Sqrt(Math.Max(0, covariance.Quadratic(gradient))));

            return [.. points.Select(point => ValueAt(columns.At(point)))];
        }

        SmoothValue Row(int[] point, Estimate value)
        {
            var (lower, upper) = value.Interval(IntervalScale.Plain, z);
            return new([.. point.Select((i, m) => axes[m][i])], value.Value, value.Error, lower, upper);
        }

        return new(SmoothSummary.Of(smooth), axes, [.. points.Zip(OverCopies(model, ValuesIn), Row)]);
    }

    /// <summary>Each cluster's own effect, with a confidence interval at a level in percent.</summary>
    /// <exception cref="InputException">The model has no such random effect.</exception>
    public static ClusterEffects Clusters(Model model, string? term, double level = 95)
    {
        double z = Normal.CriticalValue(level);
        var block = BlockNamed(model, term);
        var effect = block as RandomEffect
            ?? throw new InputException(Code.NotApplicable, $"{block.Name} is a smooth, not a random effect.");
        var variable = model.Form.Terms.ClustersOf(effect);

        int position = Array.IndexOf(model.Form.Terms.Penalised, block);
        ClusterEffect Row(Estimate value, int i)
        {
            var (lower, upper) = value.Interval(IntervalScale.Plain, z);
            return new(
                variable.Levels[i], variable.Labels[i], value.Value, value.Error, lower, upper, effect.Observations[i], effect.Deaths[i]);
        }

        var effects = OverCopies(model, fit => EffectsIn(fit, (RandomEffect)fit.Form.Terms.Penalised[position]));
        return new(SmoothSummary.Of(effect), [.. effects.Select(Row)], model.Description.RatioName);
    }

    private static Estimate[] EffectsIn(Model fit, RandomEffect effect)
    {
        double[] effects = effect.IsDiagonal ? fit.Form.Terms.ClustersOf(effect).Effects : fit.State.Coefficients[effect.Start..];
        double[] variances = new BorderedCovariance(fit.Covariance, effect.Slopes, effect.Noise).Variances();
        int first = PlacedPenalty.StartOf(effect, fit.Covariance.Size);
        return [.. Enumerable.Range(0, effect.Count).Select(i => new Estimate(effects[i], Math.Sqrt(variances[first + i])))];
    }

    /// <summary>The model's own estimates, or those of its imputed copies pooled.</summary>
    private static Estimate[] OverCopies(Model model, Func<Model, Estimate[]> estimatesIn)
    {
        if (model.Pooling is not { } pooling)
            return estimatesIn(model);
        Estimate[][] copies = [.. pooling.Fits(model.State).Select(estimatesIn)];
        return [.. copies[0].Select((_, i) => pooling.Combine(Array.ConvertAll(copies, copy => copy[i]), IntervalScale.Plain))];
    }

    private static PenalisedBlock BlockNamed(Model model, string? term)
    {
        if (model.Pooling is null)
            model.RequireSingleFit("has no smooths or clusters of its own. Use predict for its curves.");
        var blocks = model.Form.Terms.Penalised;
        InputException.RefuseIf(blocks.Length == 0, Code.NotApplicable, "The model has no s(), te(), ti() or re() term.");
        bool IsNamed(PenalisedBlock block) =>
            block.Name.Replace(" ", "").Equals(term?.Replace(" ", ""), StringComparison.OrdinalIgnoreCase);

        if (term is null && blocks.Length == 1)
            return blocks[0];
        var found = Array.Find(blocks, block => block.Name == term) ?? Array.Find(blocks, IsNamed);
        string names = Words.List(blocks.Select(block => block.Name), 40);
        return found ?? throw (term is null
            ? new InputException(Code.MissingOption, $"Choose one of the model's penalised terms with ⟦Term⟧: {names}.")
            : new InputException(Code.UnknownTerm, $"The model has no penalised term {term}. It has {names}."));
    }

    private static double[] Grid(SmoothMargin margin, IReadOnlyList<double>? given, int points)
    {
        if (given is null)
            return [.. Enumerable.Range(0, points).Select(i => margin.Least + (margin.Greatest - margin.Least) * i / (points - 1))];
        InputException.RefuseIf(
            given.Count == 0 || !given.All(value => double.IsFinite(value) && (value > 0 || !margin.IsTime)),
            Code.InvalidOption,
            margin.IsTime ? "The times for a smooth must be above 0." : $"The values of {margin.Name} must be finite numbers.");
        return [.. given];
    }
}
