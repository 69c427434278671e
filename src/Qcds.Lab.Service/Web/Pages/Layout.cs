using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Access;

namespace Qcds.Lab.Service.Web.Pages;

/// <param name="RefreshSeconds">How often the page's script asks for it again; 0 for never.</param>
internal sealed record Page(string Title, Html Content, int RefreshSeconds = Page.Idle)
{
    public const int Busy = 1;
    public const int Idle = 3;
}

/// <summary>What surrounds every page. The style sheet is inside it, so that a report and the sign-in form need no other file.</summary>
internal static class Layout
{
    private const string Icon =
        """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">
        <circle cx="2.5" cy="5" r="2.2" fill="#0072b2"/><circle cx="5.7" cy="3" r="2.2" fill="#d55e00"/>
        </svg>
        """;

    private static readonly string StyleSheet = Asset("page.css")!;

    /// <summary>Nothing may load from elsewhere, no script may be inline, and no other site may frame a page.</summary>
    private static readonly string Policy =
        $"default-src 'none'; style-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(StyleSheet)))}'; " +
        "script-src 'self'; img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    /// <returns>Null if there is none of that name.</returns>
    public static string? Asset(string name)
    {
        using Stream? stream = typeof(Layout).Assembly.GetManifestResourceStream(name);

        // A browser hashes the style sheet with line feeds, whatever the checkout made of them.
        return stream is null ? null : new StreamReader(stream).ReadToEnd().ReplaceLineEndings("\n");
    }

    public static void Protect(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        response.Headers["Referrer-Policy"] = "same-origin";
    }

    public static Task WriteAsync(HttpContext context, Page page)
    {
        LabIdentity lab = context.RequestServices.GetRequiredService<LabIdentity>();
        Caller caller = AccessMiddleware.CallerOf(context);
        Html Link(string path, string name) => Parts.Link(path, name, isCurrent: context.Request.Path == path);
        bool canAct = caller.Role == Role.Operator;
        Html session = $"<span>{caller.Name}{(canAct ? "" : " (read-only)")}</span>{Parts.Button(BrowserSession.SignOutPath, "Sign out")}";
        Html body =
            $"""
            <header><div>
            <a class="brand" href="/">Qcds.Lab</a>
            <nav>{Link("/", "Queue")}{Link(RunsPage.Path, "Runs")}{Link("/calibration", "Calibration")}
            {Html.If(canAct, Link("/runs/new", "New run"))}</nav>
            <span class="device">{lab.Device}</span>{Parts.Simulated(lab.IsSimulated)}
            {Html.If(caller.Name is not "", session)}
            </div></header>
            <p id="offline" class="notice error" role="alert" hidden></p>
            <main data-refresh="{page.RefreshSeconds}">{page.Content}</main>
            <script type="module" src="/assets/page.js"></script>
            """;
        return WriteAsync(context.Response, page.Title, body);
    }

    public static Task WriteAsync(HttpResponse response, string title, Html body)
    {
        Protect(response);
        response.ContentType = "text/html; charset=utf-8";
        return response.WriteAsync(Document(title, body));
    }

    public static string Document(string title, Html body)
    {
        Html style = new(0, 0);
        style.AppendLiteral(StyleSheet);
        return Html.Of(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} · Qcds.Lab</title>
            <link rel="icon" href="data:image/svg+xml,{Uri.EscapeDataString(Icon)}">
            <style>{style}</style>
            </head>
            <body>{body}</body>
            </html>

            """).ToString();
    }
}
