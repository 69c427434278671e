using System.Net;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Input;
using Serilog.Events;

namespace Qcds.Lab.Service.Hosting;

/// <summary>[service] and [store].</summary>
/// <param name="WebListen">For the web page and the metrics; null for the port after <paramref name="Listen"/>'s.</param>
/// <param name="StoreMegabytes">0 for as much as the disk holds.</param>
public sealed record ServiceSettings(
    IPEndPoint Listen,
    IPEndPoint? WebListen,
    string? CertificatePath,
    string? KeyPath,
    string? TokensPath,
    LogEventLevel LogLevel,
    int StoreMegabytes)
{
    public const string ListenKey = "service.listen";
    public const string WebListenKey = "service.web_listen";
    public const string CertificateKey = "service.tls_certificate";
    public const int MaxMessageBytes = 64 << 20;

    public static ServiceSettings Read(ConfigDocument config, string configFolder)
    {
        string? PathAt(string key) => config.OptionalText(key) is { Length: > 0 } path ? Path.GetFullPath(path, configFolder) : null;
        ServiceSettings settings = new(
            ParseAddress(config.Text(ListenKey, "127.0.0.1:50551"), config.FieldName(ListenKey)),
            config.OptionalText(WebListenKey) is { } web ? ParseAddress(web, config.FieldName(WebListenKey)) : null,
            PathAt(CertificateKey),
            PathAt("service.tls_key"),
            PathAt("service.tokens"),
            Enum.Parse<LogEventLevel>(
                config.Choice("service.log_level", "information", "debug", "information", "warning", "error"), ignoreCase: true),
            config.Integer("store.max_megabytes", 0, 0, int.MaxValue));
        foreach (string path in new[] { settings.CertificatePath, settings.KeyPath, settings.TokensPath }.OfType<string>())
        {
            OverwriteGuard.NoteInput(path);
        }

        foreach ((string key, IPEndPoint? address) in new[] { (ListenKey, settings.Listen), (WebListenKey, settings.WebListen) })
        {
            if (address is not null && !IPAddress.IsLoopback(address.Address)
                && (settings.CertificatePath is null || settings.TokensPath is null))
            {
                throw new BadInputException(
                    config.FieldName(key),
                    $"{address} is not loopback, which needs both TLS and tokens. " +
                    $"Set {CertificateKey}, service.tls_key and service.tokens.");
            }
        }

        return settings is { KeyPath: not null, CertificatePath: null }
            ? throw new BadInputException(config.FieldName("service.tls_key"), $"a key is of no use without {CertificateKey}.")
            : settings;
    }

    private static IPEndPoint ParseAddress(string text, string field)
    {
        string numeric =
            text.StartsWith("localhost:", StringComparison.OrdinalIgnoreCase) ? $"127.0.0.1{text["localhost".Length..]}" : text;
        return IPEndPoint.TryParse(numeric, out IPEndPoint? address) && numeric.EndsWith($":{address.Port}", StringComparison.Ordinal)
            ? address
            : throw new BadInputException(
                field, $"{Require.Quote(text)} is not an IP address with a port from 0 to 65535, such as 127.0.0.1:50551.");
    }
}
