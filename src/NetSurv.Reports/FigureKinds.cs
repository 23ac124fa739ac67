namespace NetSurv.Reports;

/// <summary>The figures of a life table.</summary>
public enum LifeTableFigure
{
    /// <summary>
    /// Observed, expected and relative survival, with a panel for each group. The default where there is a population table.
    /// </summary>
    Components,

    /// <summary>The groups' observed survival.</summary>
    Observed,

    /// <summary>The groups' relative survival, by Ederer II.</summary>
    Relative,

    /// <summary>The groups' net survival, by Pohar Perme's method.</summary>
    Net,

    /// <summary>The excess death rate in each interval.</summary>
    Hazard,

    /// <summary>The crude probabilities of death, stacked.</summary>
    Stacked,
}

/// <summary>The figures of continuous curves.</summary>
public enum CurveFigure
{
    /// <summary>The groups' curves in one panel.</summary>
    Groups,

    /// <summary>Observed and expected survival beside the relative or net survival, with a panel for each group.</summary>
    Components,

    /// <summary>Both crude probabilities of death, or the incidences of the event and of those that compete, stacked.</summary>
    Stacked,
}

/// <summary>The figures of a fitted model. Curves are means over the cohort's patients.</summary>
public enum ModelFigure
{
    /// <summary>The excess hazard, with the knots.</summary>
    Hazard,

    /// <summary>The same over the piecewise estimate.</summary>
    Piecewise,

    /// <summary>Relative survival over the nonparametric estimate.</summary>
    Survival,

    /// <summary>The covariates' ratios as a forest plot.</summary>
    Forest,

    /// <summary>Each time-dependent ratio over time.</summary>
    TimeDependence,

    /// <summary>The ratio over each continuous covariate, against its median.</summary>
    Shape,

    /// <summary>Each penalised smooth: a curve with its confidence band, or a heat map for several variables.</summary>
    Smooths,

    /// <summary>Each cluster's own effect under a random effect, in rising order.</summary>
    Clusters,
}

/// <summary>The figures of a model selection. Each overlays the candidates.</summary>
public enum SelectionFigure
{
    /// <summary>The cohort's mean survival and hazard.</summary>
    Curves,

    /// <summary>Time-dependent ratios over time, and ratios over continuous covariates.</summary>
    Ratios,
}

/// <summary>The figures of a test of fit.</summary>
public enum CheckFigure
{
    /// <summary>Each term's Brownian bridge over time.</summary>
    Bridges,

    /// <summary>Each term's partial residuals over time, with their local means.</summary>
    Residuals,
}

/// <summary>The figures of a simulation study.</summary>
public enum StudyFigure
{
    /// <summary>The mean estimate less the truth.</summary>
    Bias,

    /// <summary>The share of confidence intervals that hold the truth.</summary>
    Coverage,

    /// <summary>The mean squared error.</summary>
    Mse,
}

/// <summary>Which figure of a model to draw.</summary>
public sealed record ModelFigureOptions
{
    /// <summary>If null, the hazard; or, for a model that has none, the forest plot, and survival if it has no ratios either.</summary>
    public ModelFigure? Kind { get; init; }

    /// <summary>Columns or expressions whose groups get hazard or survival curves of their own.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The intervals of the piecewise estimate in years; if null, they widen from a month on.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    /// <summary>
    /// Fits an all-cause Cox model of the same covariates, and puts its ratios beside the model's in a forest or shape figure.
    /// </summary>
    public bool BesideCox { get; init; }

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = 95;

    /// <summary>That Cox model, where it is fitted already.</summary>
    internal Models.Model? AllCause { get; init; }

    /// <summary>The estimate that the model's survival is drawn over, where it is made already.</summary>
    internal Nonparametric.SurvivalCurve? Counted { get; init; }

    internal void Validate()
    {
        InputException.RefuseIf(
            By.Count > 0 && Kind is not (null or ModelFigure.Hazard or ModelFigure.Piecewise or ModelFigure.Survival),
            Code.ConflictingOptions,
            "⟦ModelFigureOptions.By⟧ goes with ⟦Kind=hazard⟧, piecewise or survival.");
        InputException.RefuseIf(
            Breaks is not null && Kind != ModelFigure.Piecewise, Code.ConflictingOptions,
            "⟦ModelFigureOptions.Breaks⟧ goes with ⟦Kind=piecewise⟧.");
        InputException.RefuseIf(
            BesideCox && Kind is not (ModelFigure.Forest or ModelFigure.Shape), Code.ConflictingOptions,
            "⟦BesideCox⟧ goes with ⟦Kind=forest⟧ or shape.");
    }
}
