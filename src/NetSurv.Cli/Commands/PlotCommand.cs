using NetSurv.Cli.Frame;
using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports;
using NetSurv.Reports.Figures;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PlotCommand : Verb
{
    private readonly Setting<string[]> files;
    private readonly Setting<string?> figureFile;
    private readonly Setting<string?> names;
    private readonly Setting<ComparisonOptions> options;
    private readonly Setting<FigureStyle> style;
    private readonly Setting<Quantity[]> quantities;
    private readonly PredictionArguments prediction;
    private readonly OptionGroup[] forModels;

    public PlotCommand()
        : base(
            "plot",
            "Draw saved models and saved results on one figure. Models take the options of predict.",
            """
            netsurv curve cohort.csv @cohort.args --by agegroup --times 0:10:0.05 --out counted.json
            netsurv plot counted.json model.json --names 'Pohar Perme,Model' --out compared.svg \
                --quantity survival --average --by agegroup --data cohort.csv
            """,
            ownsOut: true)
    {
        files = InputFiles("FILE", "A model saved by fit or select, or a result that predict, curve or lifetable wrote with --out.");
        figureFile = Output.OutputFile("--out", "FILE.svg", "The file for the figure. It is required.");
        var figure = Group("The figure");
        names = figure.Text("--names", "NAME,...", "The names in the legend, one for each file. Default: the files' names.");
        var panels = figure.Choice<ComparisonPanels>("--panels", "Whether each group or each result has its own panel. Default: groups, " +
            "for several files.");
        var estimate = figure.Text("--estimate", "COLUMN", "The column to draw from a life table, such as cr_e2. Default: cns_pp.");
        style = StyleArguments.Declare(figure, overTime: true);
        options = new(call => new() { Panels = panels[call], Estimate = estimate[call] });

        var models = Group("Models");
        quantities = models.Text("--quantity", "QUANTITY,...", "What each model predicts; see 'netsurv predict --help'. Default: survival.")
            .Then(text => Array.ConvertAll((text ?? "survival").Split(','), ParseQuantity));
        prediction = new(this);
        forModels = [.. Groups.Except([figure, Output])];
    }

    protected override ResultDocument Run(Invocation call)
    {
        string path = figureFile[call] ?? throw new InputException(Code.MissingOption, "plot needs --out FILE.svg.");
        PlotArguments.RequireSvg("--out", path);
        style[call].Validate();
        string[] named = NamesOf(call);
        Model?[] models = [.. files[call].Select(file => ResultFile.IsModel(file) ? ModelFile.Load(file) : null)];
        if (models.All(model => model is null))
            RefuseOptionsOfModels(call);

        List<NamedResult> results = [];
        foreach (var (file, name, model) in files[call].Zip(named, models))
        {
            var documents = model is null ? [ResultFile.Read(file, call.Run)] : Predict(call, model, file);
            results.AddRange(documents.Select(document => new NamedResult(name, document)));
        }
        var figure = Figure.Comparing(results, options[call]);
        AtomicFile.WriteText(path, figure.ToSvg(style[call]));

        var notes = results.SelectMany(result => result.Result.Notes, (result, note) => note.After($"{result.Name}: "));
        return new(ResultTable.Of(files[call].Zip(named), (new("name"), pair => pair.Second), (new("file"), pair => pair.First)))
        {
            Fields = [new("figure", path)],
            Text = [$"The figure is in {path}. {figure.Title}."],
            Notes = [.. notes, .. figure.NotesIn(style[call])],
        };
    }

    private static Quantity ParseQuantity(string name) => OptionGroup.ParseChoice<Quantity>(name.Trim(), "--quantity");

    private static IEnumerable<string>? ColumnNames(Model model, PredictionOptions[] wanted)
    {
        IReadOnlyList<string>?[] lists = [.. wanted.Select(options => options.ColumnNames(model))];
        return lists.Contains(null) ? null : lists.SelectMany(list => list!);
    }

    private string[] NamesOf(Invocation call)
    {
        if (names[call] is not { } given)
        {
            string[] bare = [.. files[call].Select(file => Path.GetFileNameWithoutExtension(file))];
            return bare.Distinct().Count() == bare.Length ? bare : files[call];
        }
        string[] parts = [.. Syntax.Split(given, ',').Select(Syntax.Unquote)];
        InputException.RefuseIf(
            parts.Length != files[call].Length || parts.Contains(""),
            Code.InvalidOption,
            $"--names needs one name for each of the {Words.Count(files[call].Length, "file")}, with commas between. " +
                "Put double quotes around a name that has a comma.");
        return parts;
    }

    private void RefuseOptionsOfModels(Invocation call)
    {
        var declared = forModels.SelectMany(group => group.Options).Concat(Output.Options.Where(option => option.Name == "--level"));
        if (declared.FirstOrDefault(option => call.Parsed.GetResult(option) is { Implicit: false }) is { } idle)
            throw new InputException(Code.OptionWithoutEffect, $"{idle.Name} is for saved models, and no file is one. Leave it out.");
    }

    private ResultDocument[] Predict(Invocation call, Model model, string file)
    {
        try
        {
            PredictionOptions[] wanted = [.. quantities[call].Select(quantity => prediction.Read(call, quantity))];
            var data = prediction.ReadData(call, () => ColumnNames(model, wanted));
            return [.. wanted.Select(one => model.Predict(TimeGrid.ForFigure(model, one), data, call.Run).ToDocument())];
        }
        catch (InputException error)
        {
            throw new InputException(error.Problem.After($"{file}: "), error);
        }
    }
}
