using System.CommandLine.Parsing;
using System.Globalization;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>The options of every command, and the ones that several share.</summary>
internal static class GlobalOptions
{
    public static readonly Option<string?> Config =
        new("--config") { Description = "Hardware config (TOML). Default: the built-in simulator.", HelpName = "FILE", Recursive = true };

    public static readonly Option<string[]> Set =
        new("--set")
        {
            Description = "Acts as an edit of the config. Repeatable.",
            HelpName = "section.key=value",
            Arity = ArgumentArity.OneOrMore,
            Recursive = true,
        };

    public static readonly Option<string?> Data =
        new("--data") { Description = "The store's folder. Default: qcds in your data folder.", HelpName = "DIR", Recursive = true };

    public static readonly Option<string?> Server = new("--server")
    {
        Description = "Use a running service. QCDS_TOKEN and QCDS_CA_FILE give its token and certificate.",
        HelpName = "URL",
        Recursive = true,
    };

    public static readonly Option<ulong?> Seed = new("--seed")
    {
        Description = "Fixes every random choice.",
        HelpName = "N",
        Recursive = true,
        CustomParser = result => Parse<ulong>(result, $"a whole number from 0 to {ulong.MaxValue}", NumberStyles.Integer),
    };

    public static readonly Option<bool> Json =
        new("--json") { Description = "Print one JSON object on standard output.", Recursive = true };

    /// <summary>For commands that submit a job.</summary>
    public static readonly Option<string?> JobName = new("--name") { Description = "A name for the job.", HelpName = "TEXT" };

    /// <summary>For commands that submit a job.</summary>
    public static readonly Option<string> Priority =
        Choice(
            "--priority",
            "Its place in the queue; urgent gets in between the batches of a run.",
            "normal",
            "low",
            "normal",
            "high",
            "urgent");

    public static Option[] All => [Config, Set, Data, Server, Seed, Json];

    /// <summary>Null when not given. A comma is refused, where the standard parser would take 3,5 for 35.</summary>
    public static Option<double?> Number(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "X",
            CustomParser = result => Parse<double>(result, "a number, with a point for decimals", NumberStyles.Float),
        };

    /// <summary>Null when not given.</summary>
    public static Option<int?> Count(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result => Parse<int>(result, $"a whole number up to {int.MaxValue}", NumberStyles.Integer),
        };

    public static Option<string> Choice(string name, string description, string fallback, params string[] choices)
    {
        Option<string> option = new(name) { Description = description, DefaultValueFactory = _ => fallback };
        option.AcceptOnlyFromAmong(choices);
        return option;
    }

    private static T? Parse<T>(ArgumentResult result, string expected, NumberStyles styles)
        where T : struct, System.Numerics.INumber<T>
    {
        string text = result.Tokens.Single().Value;
        if (T.TryParse(text, styles, CultureInfo.InvariantCulture, out T value) && T.IsFinite(value))
        {
            return value;
        }

        result.AddError($"{(result.Parent as OptionResult)?.Option.Name}: {Core.Input.Require.Quote(text)} is not {expected}.");
        return null;
    }
}
