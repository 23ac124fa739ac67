using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>A Weibull cure model. Its terms are those of its three predictors in turn, each under the predictor's name.</summary>
/// <param name="Predictors">The terms of the cure fraction's link, of ln lambda and of ln gamma, on one design.</param>
/// <param name="Form">Mixture or non-mixture.</param>
/// <param name="Link">The link of the cure fraction.</param>
internal sealed record CureModelForm(ModelTerms[] Predictors, CureForm Form, CureLink Link) : ModelForm(Joined(Predictors))
{
    /// <summary>The positions of the predictors.</summary>
    public const int Pi = 0, Lambda = 1, Gamma = 2;

    private static readonly string[] Names = ["pi", "ln_lambda", "ln_gamma"];

    /// <summary>The predictor that each parameter belongs to.</summary>
    public int[] PredictorOf { get; } = [.. Predictors.SelectMany((terms, predictor) => Enumerable.Repeat(predictor, terms.Count))];

    internal override ParameterBlock[] Blocks => ParameterBlock.InSequence(Names.Select((name, predictor) => (name, TermNames(predictor))));

    internal override CurveTraits Traits => new() { CureTime = double.PositiveInfinity, AllRatiosChange = true };

    /// <summary>The position of a predictor's constant among the parameters.</summary>
    public int ConstantOf(int predictor) => Predictors.Take(predictor).Sum(terms => terms.Count) + Predictors[predictor].Constant;

    public WeibullCure At(Lane linkOfPi, Lane logLambda, Lane logGamma) => new(Form, Link, linkOfPi, logLambda, logGamma);

    public override ModelFitter Fitter() => new CureFitter(this);

    public override ModelDescription Describe(bool excess) => CureDescription.Of(this, excess);

    public override CurveEvaluator Curves(double[] parameters) => new CureCurves(this, parameters);

    /// <summary>Where the smaller model gives everyone one cure fraction, its link makes no difference.</summary>
    public override bool Spans(ModelForm other) => other is CureModelForm smaller
        && smaller.Form == Form
        && (smaller.Link == Link || (smaller.Predictors[Pi].Count == 1 && smaller.Terms.Covariates.Offsets.Length == 0))
        && Predictors.Zip(smaller.Predictors).All(pair => pair.First.Spans(pair.Second));

    private string[] TermNames(int predictor) => [.. Terms.Terms.Where((_, j) => PredictorOf[j] == predictor).Select(term => term.Name)];

    private static ModelTerms Joined(ModelTerms[] predictors)
    {
        var terms = predictors.Zip(Names).SelectMany(
            predictor => predictor.First.Terms, (predictor, term) => term.Under($"{predictor.Second}/"));
        return new(predictors[Pi].Covariates, [], [.. terms]);
    }
}
