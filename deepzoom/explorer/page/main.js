// The explorer as a whole page.

import { mount } from "./app.js";
import { AddressHistory } from "./history.js";
import { socketTransport } from "./socket.js";

const root = document.body.appendChild(document.createElement("main"));
mount(root, socketTransport(), new AddressHistory(), true);
