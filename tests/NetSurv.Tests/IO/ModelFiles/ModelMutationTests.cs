using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Prediction;

namespace NetSurv.Tests.IO;

/// <summary>Edits of a model file whose checksum is then renewed, so that only the checks of its shape stand in their way.</summary>
public partial class ModelMutationTests
{
    private static readonly RunContext OneThread = new() { Threads = 1 };

    [Theory]
    [InlineData("Flexible", "coefficients/0", null, "model.coefficients has 12 values, but needs 13 (one for each parameter)")]
    [InlineData("Flexible", "coefficients/0", "\"NaN\"", "model.coefficients must hold finite numbers")]
    [InlineData("Flexible", "form/scale", null, "model.form.scale is missing")]
    [InlineData("Flexible", "form/scale", "\"hazard\"", "model.form.scale is 'hazard', but must be one of Hazard, Odds")]
    [InlineData("Flexible", "form/theta", "2", "model.form.theta must be null on this scale")]
    [InlineData("Flexible", "form/family", "\"weibull\"", "model.form.family is 'weibull'")]
    [InlineData("Flexible", "cohort/frailty", "true", "model.cohort.frailty is not a field")]
    [InlineData("Flexible", "covariance/0", "-1", "model.covariance holds a negative variance")]
    [InlineData("Flexible", "covariance/1", "0.5", "model.covariance must be symmetric")]
    [InlineData("Flexible", "statuses/0", "\"Omitted\"", "model.coefficients[0] must be 0")]
    [InlineData("Flexible", "form/terms/terms/0/covariate", "8", "terms[0].covariate is 8, which is no position among the 8 columns")]
    [InlineData("Flexible", "form/terms/terms/0/covariate", "1", "model.form.terms.terms holds a value twice")]
    [InlineData("Flexible", "form/terms/bases/0/inner/knots/0", "9", "inner.knots must be in rising order")]
    [InlineData("Flexible", "form/terms/bases/0/transform/1/0", null, "transform[1] has 2 values, but needs 3")]
    [InlineData("Flexible", "cohort/population/strata/0/rates/0", null, "strata[0].rates has 3 values, but needs 4")]
    [InlineData("Flexible", "cohort/population/strata/0/rates/0", "-0.1", "rates must hold no negative number")]
    [InlineData("Cox", "form/baselines/1/jumps/0", null, "model.form.baselines[1].jumps has")]
    [InlineData("Cox", "form/strata/variables/0", "0", "variables[0] must be the position of a factor")]
    [InlineData("Averaged", "members/0/weight", "2", "model.members must have weights that sum to 1")]
    public void AFaultIsNamedByItsPath(string sample, string path, string? replacement, string message)
    {
        var file = SavedJson.Of(SampleModels.Fit(sample));
        string[] steps = path.Split('/');
        var parent = steps[..^1].Aggregate(file["model"], (node, step) => int.TryParse(step, out int at) ? node[at] : node[step]);
        Edit(parent, steps[^1], replacement);
        var refusal = Assert.Throws<InputException>(() => SavedJson.Open(file));
        Assert.Equal(Code.DamagedFile, refusal.Code);
        Assert.Contains("m.json", refusal.Message);
        Assert.Contains(message, refusal.Message);
    }

    /// <summary>Version 1.0 saved such files, from fits with sandwich errors.</summary>
    [Fact]
    public void AnUnboundedTermMayHaveANegativeVariance()
    {
        var file = SavedJson.Of(SampleModels.Fit(nameof(SampleModels.Flexible)));
        file["model"]["statuses"][0] = "Unbounded";
        file["model"]["covariance"][0] = -7e5;
        Assert.Null(SavedJson.Open(file).Coefficients()[0].StandardError);
    }

    /// <summary>The time-out only turns a hang into a failure.</summary>
    [Fact]
    public Task EveryEditEndsInAResultOrAClearError() => Task.Run(() =>
    {
        List<string> failures = [];
        HashSet<string> tried = [];
        int opened = 0;
        foreach (string name in SampleModels.All.Keys)
        {
            var file = SavedJson.Of(SampleModels.Fit(name));
            string family = (string)file["model"]["form"]["family"];
            foreach (var (parent, step) in Places(file["model"]).ToList())
            {
                if (!tried.Add(KindOfPlace(family, parent, step)))
                    continue;
                foreach (var (replacement, mustBeRefused) in Replacements(parent, step))
                {
                    var undo = Edit(parent, step, replacement);
                    Model model = null;
                    var error = Record.Exception(() => Use(model = SavedJson.Open(file)));
                    undo();
                    opened += model is null ? 0 : 1;
                    if (error is not (null or InputException) || (mustBeRefused && model is not null))
                        failures.Add($"{name}: {parent.GetPath()}/{step} as {replacement ?? "nothing"}: {error?.ToString() ?? "accepted"}");
                }
            }
        }
        Assert.True(failures.Count == 0, string.Join('\n', failures.Select(failure => failure[..Math.Min(failure.Length, 500)])));
        Assert.True(opened > 100, "Many edits must reach the model.");
    }).WaitAsync(TimeSpan.FromMinutes(3));

    private static void Use(Model model)
    {
        Files.Written(model.ToDocument(), ResultFormat.Text);
        foreach (var quantity in new[] { Quantity.Survival, Quantity.LifeLost })
        {
            string pattern = string.Join(',', model.State.Inputs.Select(input => FormattableString.Invariant($"{input.Name}={input.Max}")));
            model.Predict(new(quantity) { Times = [0.5, 3], At = pattern == "" ? [] : [pattern] }, null, OneThread);
        }
    }

    /// <summary>Each field, the last item of each list of values, each item of a list of records, and a field that no record has.</summary>
    private static IEnumerable<(JsonNode Parent, string Step)> Places(JsonNode node) => node switch
    {
        JsonObject record => record.SelectMany(field => Places(field.Value).Prepend((node, field.Key))).Append((node, "unknown")),
        JsonArray { Count: > 0 } list => list.SelectMany(Places).Append((node, $"{list.Count - 1}")),
        _ => [],
    };

    /// <summary>Places of one kind pass the same checks, so one of them is enough.</summary>
    private static string KindOfPlace(string family, JsonNode parent, string step)
    {
        string path = Positions().Replace(parent is JsonArray ? $"{parent.GetPath()}[0]" : $"{parent.GetPath()}.{step}", "[]");
        var record = parent as JsonObject ?? parent.Parent as JsonObject;
        bool belongsToFamily = path.StartsWith("$.model.form", StringComparison.Ordinal) && !path.Contains(".covariates.");
        return $"{(belongsToFamily ? family : "")} {record?["kind"]} {path} {Child(parent, step)?.GetValueKind()}";
    }

    /// <summary>JSON to put in a place, or null to remove it. Some edits can never leave a valid file.</summary>
    private static IEnumerable<(string Json, bool MustBeRefused)> Replacements(JsonNode parent, string step)
    {
        bool isStatistic = parent.GetPath().EndsWith(".statistics", StringComparison.Ordinal);
        if (step == "unknown")
            return [("1", !isStatistic)];
        var value = Child(parent, step);
        IEnumerable<string> ofSameType = value?.GetValueKind() switch
        {
            JsonValueKind.Number => ["-1", "0", "1000", "1e300", "\"NaN\""],
            JsonValueKind.String => ["\"\"", "\"x(\"", "\"age\""],
            JsonValueKind.Array when value.AsArray() is [.., var last] => ["[]", $"{value.ToJsonString()[..^1]},{last.ToJsonString()}]"],
            JsonValueKind.True or JsonValueKind.False => [(bool)value ? "false" : "true"],
            null => ["1", "\"age\""],
            _ => [],
        };
        bool isRequired = parent is JsonObject && !isStatistic && (int)parent.Root["version"] == 1;
        return [(null, isRequired), ("null", parent is JsonArray), ("[[[true]]]", true), .. ofSameType.Select(json => (json, false))];
    }

    private static JsonNode Child(JsonNode parent, string step) =>
        parent is JsonArray list ? list[int.Parse(step, System.Globalization.CultureInfo.InvariantCulture)] : parent[step];

    /// <summary>Replaces or removes a field or item, and returns a way to undo that.</summary>
    private static Action Edit(JsonNode parent, string step, string replacement)
    {
        var old = Child(parent, step);
        if (parent is JsonArray list)
        {
            int position = old.GetElementIndex();
            list.RemoveAt(position);
            if (replacement is null)
                return () => list.Insert(position, old);
            list.Insert(position, JsonNode.Parse(replacement));
            return () => list[position] = old;
        }

        var record = parent.AsObject();
        bool existed = record.Remove(step);
        if (replacement is not null)
            record[step] = JsonNode.Parse(replacement);
        return existed ? () => record[step] = old : () => record.Remove(step);
    }

    [GeneratedRegex(@"\[\d+\]")]
    private static partial Regex Positions();
}
