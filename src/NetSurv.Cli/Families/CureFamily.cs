using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class CureFamily
{
    public static Family Family => new(
        "cure",
        "Weibull mixture and non-mixture cure models, as Stata's strsmix and strsnmix. --covariates act on the cure fraction.",
        "--censor-at 0.25 --covariates 'agegroup + diabetes' --lambda-covariates agegroup",
        (verb, _) => Declare(verb));

    private static Setting<FitOptions> Declare(Verb verb)
    {
        var model = verb.Group("The model");
        var form = model.Choice<CureForm>(
            "--form", "With U = exp(-lambda t^gamma), survival is pi + (1 - pi) U, or pi^(1 - U). Default: mixture.");
        var link = model.Choice<CureLink>("--link", "The scale on which --covariates act on the cure fraction pi. Default: logit.");
        var lambda = model.Text("--lambda-covariates", "FORMULA", "Covariates of ln lambda, the Weibull scale.");
        var gamma = model.Text("--gamma-covariates", "FORMULA", "Covariates of ln gamma, the Weibull shape.");
        return new(call => new CureOptions
        {
            Form = form[call] ?? CureForm.Mixture,
            Link = link[call] ?? CureLink.Logit,
            LambdaCovariates = lambda[call],
            GammaCovariates = gamma[call],
        });
    }
}
