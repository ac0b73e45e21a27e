const {LanguageClient} = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = {command: "rudrico", args: ["lsp"]};
  client = new LanguageClient("rudrico", server, {documentSelector: [{language: "rudrico"}]});
  return client.start();
};

exports.deactivate = () => client?.stop();
